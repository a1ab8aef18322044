/** This thread's place in the team that is running, or in a team of one. */
export const thread = { number: 0, teamSize: 1 };
