import { createBoard } from './state/board';
import { sampleCards } from './state/sample';

// As defaults, the samples are in every tab and room without anyone having to write them first. The
// price is that the first edit stores and shares them all, so start a real board from `{}`.
export const board = createBoard(sampleCards(10_000));
export const { store } = board;
