/** Makes the content that is put into the document. */
import type { Container } from '../../path/container';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import type { Binding } from '../binding';
import { packLeaf } from '../layout/values';
import type { SharedType } from '../layout/yjs';
import { entriesOf, GONE, indexesOf } from '../views';

export interface Builder {
  build(value: unknown, path: readonly Key[]): unknown;
  /** A copy of content that the document holds, with all that the store was not shown. */
  copy(content: unknown): unknown;
  /** Gives the new arrays their views. Call it once the content is in the document, and has ids. */
  settle(): void;
}

export function createBuilder({ places, views }: Binding): Builder {
  const { classes } = places;
  const unsettled: (() => void)[] = [];

  function build(value: unknown, path: readonly Key[]): unknown {
    const kind = places.kindFor(value, path);
    if (!kind) return packLeaf(value);
    if (kind === 'text') return new classes.text(value as string);
    if (kind === 'object') {
      const map = new classes.object();
      for (const [key, field] of Object.entries(value as Container)) {
        map.set(key, build(field, [...path, toKey(key)]));
      }
      return map;
    }
    const list = new classes.array();
    // One at a time, since Yjs spreads what it is given into a call.
    for (const [at, item] of (value as unknown[]).entries())
      list.push([build(item, [...path, at])]);
    unsettled.push(() => views.set(list, entriesOf(list)));
    return list;
  }

  function copy(content: unknown): unknown {
    const place = places.holding(content, []);
    if (place.kind === 'leaf') return content;
    if (place.kind === 'object') {
      const map = new classes.object();
      place.type!.forEach((field, key) => map.set(key, copy(field)));
      return map;
    }
    if (place.kind !== 'array') return (content as SharedType).clone();
    const list = new classes.array();
    place.type!.forEach((item) => list.push([copy(item)]));
    const view = views.get(place.type!);
    if (view) {
      const indexes = indexesOf(view, place.type!);
      unsettled.push(() => {
        const entries = entriesOf(list);
        const copiedView = indexes.map((index) => entries[index] ?? GONE);
        views.set(list, copiedView);
      });
    }
    return list;
  }

  function settle(): void {
    while (unsettled.length) unsettled.pop()!();
  }

  return { build, copy, settle };
}
