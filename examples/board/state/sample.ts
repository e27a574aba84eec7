import { COLUMNS, PRIORITIES, type Cards } from './card';

const JOBS = ['Prune', 'Water', 'Graft', 'Mulch', 'Tie in', 'Thin', 'Feed', 'Net', 'Pick'];
const PLANTS = ['pears', 'figs', 'apples', 'plums', 'vines', 'quinces', 'cherries', 'apricots'];
const POINTS = [1, 2, 3, 5, 8, 13];

/**
 * The cards that a new board has. They are the store's defaults, so every tab and every browser
 * has to make the same ones: the numbers only look random.
 */
export function sampleCards(count: number): Cards {
  let seed = 2024;
  function pick<T>(choices: readonly T[]): T {
    seed = (seed * 48271) % 2147483647;
    return choices[seed % choices.length]!;
  }

  const cards: Cards = {};
  for (let number = 1; number <= count; number++) {
    cards[`c${number}`] = {
      title: `${pick(JOBS)} the ${pick(PLANTS)} in row ${number}`,
      points: pick(POINTS),
      priority: pick(PRIORITIES),
      column: pick(COLUMNS),
      rank: number,
    };
  }
  return cards;
}
