/** A mistake in the command or its input. The message names the fix, and is printed without a stack. */
export class UserError extends Error {}
