export const EXIT = { done: 0, notGood: 1, badInput: 2, undecided: 3 } as const;
