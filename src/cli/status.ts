export const ExitStatus = { done: 0, fault: 1, badInput: 2, notConverged: 3 } as const;
