// An array's items as a list of spans, which is counted in two ways: as one author sees it, and as
// it is now. The list is kept in chunks, so that a step costs about the root of its length.

/** `count` items, which had the indexes from `first` on. One that is new has -1. */
export interface Span {
  readonly first: number;
  readonly count: number;
}

export interface SpanRules {
  isVisible(span: Span): boolean;
  isLive(span: Span): boolean;
  /** Whether a span that is inserted just after this one goes ahead of it instead. */
  yields(span: Span): boolean;
}

export interface Spans {
  /** The visible item at `index`, in a span of its own that it keeps from then on. */
  at(index: number): Span;
  /** How many live items come before it. */
  indexOf(span: Span): number;
  /** Puts `span` before the visible item at `index`. */
  insert(index: number, span: Span): void;
  /** To be called when the rules say something else of these spans or, by default, of any. */
  recount(spans?: readonly Span[]): void;
}

interface Chunk {
  readonly spans: Span[];
  visible: number;
  live: number;
}

const CHUNK = 64;

export function createSpans({ isVisible, isLive, yields }: SpanRules): Spans {
  const chunks: Chunk[] = [
    { spans: [{ first: 0, count: Infinity }], visible: Infinity, live: Infinity },
  ];
  const homes = new Map<Span, Chunk>();

  function count(chunk: Chunk): void {
    chunk.visible = chunk.live = 0;
    for (const span of chunk.spans) {
      if (isVisible(span)) chunk.visible += span.count;
      if (isLive(span)) chunk.live += span.count;
    }
  }

  function splice(chunk: Chunk, position: number, removed: number, added: Span[]): void {
    chunk.spans.splice(position, removed, ...added);
    for (const span of added) homes.set(span, chunk);
    if (chunk.spans.length > 2 * CHUNK) {
      const next = { spans: [], visible: 0, live: 0 };
      chunks.splice(chunks.indexOf(chunk) + 1, 0, next);
      splice(next, 0, 0, chunk.spans.splice(CHUNK));
    }
    count(chunk);
  }

  function at(index: number): Span {
    let number = 0;
    while (index >= chunks[number]!.visible) index -= chunks[number++]!.visible;
    const chunk = chunks[number]!;
    for (let position = 0; ; position++) {
      const span = chunk.spans[position]!;
      const { first, count } = span;
      if (!isVisible(span)) continue;
      if (index >= count) index -= count;
      else if (count === 1) return span;
      else {
        const own = { first: first + index, count: 1 };
        const parts = [
          { first, count: index },
          own,
          { first: own.first + 1, count: count - index - 1 },
        ];
        splice(
          chunk,
          position,
          1,
          parts.filter((part) => part.count),
        );
        return own;
      }
    }
  }

  return {
    at,

    indexOf(span) {
      const home = homes.get(span)!;
      let index = 0;
      for (let at = 0; chunks[at] !== home; at++) index += chunks[at]!.live;
      for (let at = 0; home.spans[at] !== span; at++)
        if (isLive(home.spans[at]!)) index += home.spans[at]!.count;
      return index;
    },

    insert(index, span) {
      const next = at(index);
      let chunk = homes.get(next)!;
      let position = chunk.spans.indexOf(next);
      for (;;) {
        while (position && yields(chunk.spans[position - 1]!)) position--;
        const previous = position ? undefined : chunks[chunks.indexOf(chunk) - 1];
        if (!previous) return splice(chunk, position, 0, [span]);
        chunk = previous;
        position = chunk.spans.length;
      }
    },

    recount(spans) {
      for (const chunk of spans ? new Set(spans.map((span) => homes.get(span))) : chunks)
        if (chunk) count(chunk);
    },
  };
}
