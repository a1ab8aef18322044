/** This thread's place in the team that is running, or in a team of one. */
export const thread = {
  number: 0,
  teamSize: 1,
  /** It is running its share of a loop. */
  inLoop: false,
  /** How many `final` tasks it is inside. */
  finality: 0,
};
