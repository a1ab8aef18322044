/** All that only a fork needs. The front of the runtime reaches it through `engine()` alone. */
export { appendCallers } from './code/stack.js';
export { touchUnforeseen } from './data/absent.js';
export { deepCopy } from './data/copy.js';
export { nounOf } from './data/family.js';
export { Launcher } from './loops/launcher.js';
export { combineParts, partsBefore } from './loops/reductions.js';
export { Frame } from './tasks/frame.js';
export { hasUnfinishedTasks, tasksMade, waitForCallers, yieldToTask } from './tasks/leader.js';
export { runWhole } from './tasks/whole.js';
export { pool } from './team/pool.js';
