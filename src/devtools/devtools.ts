import { diff } from '../changes/diff';
import { writeEdits } from '../changes/write';
import { hasAborted, NOTHING_TO_STOP, stopOnAbort, type Abortable } from '../signal';
import { withAddOnMethods } from '../store/add-ons/methods';
import { checkStore } from '../store/is-store';
import { checkArgument } from '../error';
import { childOf, valueAt } from '../path/read';
import type { AnyStore, Commit, EitherStore } from '../store/types';
import { createCodec } from './codec';
import { connect } from './extension';

export interface DevtoolsOptions extends Abortable {
  /** What the store is called in the extension's list. By default the extension picks a name. */
  name?: string;
}

const MAX_NAMED_PATHS = 3;

function nameOf({ changes, meta }: Commit): string {
  const type = typeof meta === 'string' ? meta : (meta as { type?: unknown } | undefined)?.type;
  if (typeof type === 'string' && type) return type;
  const paths = [...new Set(changes.map(({ path }) => path.join('.') || '(root)'))];
  const more = paths.splice(MAX_NAMED_PATHS).length;
  return paths.join(', ') + (more ? ` and ${more} more` : '');
}

/** Writes only what differs, so that the rest keeps its identity and its listeners stay quiet. */
function travel(store: AnyStore, state: unknown): void {
  writeEdits(store, diff([], store.get(), state, { keepsOrder: true, isEdited: () => true }));
}

/** The state that an imported log was showing, still encoded. */
function stateIn(log: unknown): unknown {
  const states = childOf(log, 'computedStates');
  checkArgument(Array.isArray(states), 'a log exported by the extension', log);
  const index = childOf(log, 'currentStateIndex');
  const state = valueAt(states, [typeof index === 'number' ? index : states.length - 1, 'state']);
  checkArgument(state !== undefined, 'a log that holds a state', state);
  return state;
}

/**
 * Shows each commit of `store` in the Redux DevTools extension, and lets the extension move the
 * store back and forth in time. Returns a stop function. With no extension it does nothing.
 *
 * @example
 * devtools(store, { name: 'cart' });
 * store.set('coupon', 'SPRING', { meta: 'apply coupon' });
 */
export function devtools<S>(store: EitherStore<S>, options?: DevtoolsOptions): () => void;
export function devtools(target: unknown, options?: DevtoolsOptions): () => void {
  checkStore(target);
  const store = withAddOnMethods(target);
  if (hasAborted(options?.signal)) return NOTHING_TO_STOP;
  const connection = connect(options?.name);
  if (!connection) return NOTHING_TO_STOP;
  const { encode, decode, age } = createCodec();
  /** The `meta` of each commit made for the extension, which must not hear of it again. */
  const own = new WeakSet<object>();
  let paused = false;
  let stopped = false;

  // A new log would show as recording, while the extension went on dropping what it is sent.
  const restart = (): void => connection.init(encode(store.get()), { isPaused: paused });

  const reportFailure = (type: string, error: unknown): void =>
    connection.error(`The ${type} changed nothing. ${(error as Error | undefined)?.message}`);

  /** Makes one commit, and calls `then` unless it is refused. A listener's error leaves it standing. */
  function write(type: string, change: () => void, then?: () => void): void {
    const meta = { type: `devtools/${type}`, history: false };
    own.add(meta);
    let isRefused = false;
    try {
      store.batch(change, { meta, onEnd: (committed) => (isRefused = !committed) });
    } catch (error) {
      if (isRefused) reportFailure(type, error);
      throw error;
    } finally {
      if (!isRefused) then?.();
    }
  }

  /** Goes to the encoded state that `read` gives, unless that is malformed. */
  function load(type: string, read: () => unknown, then?: () => void): void {
    let state: unknown;
    try {
      state = decode(read(), store.get());
    } catch (error) {
      return reportFailure(type, error);
    }
    write(type, () => travel(store, state), then);
  }

  /** Answers a button that the monitor shows, but that only a reducer could serve. */
  function decline(verb: string, remedy: string): void {
    connection!.error(`espalier cannot ${verb} actions, since it has no reducer. ${remedy}.`);
  }

  function receive(message: unknown): void {
    if (stopped) return;
    if (childOf(message, 'type') === 'ACTION')
      return decline('dispatch', 'Write to the store from the console');
    if (childOf(message, 'type') !== 'DISPATCH') return;
    const payload = childOf(message, 'payload');
    const parseState = (): unknown => {
      const text = childOf(message, 'state');
      checkArgument(typeof text === 'string', 'a state as JSON', text);
      return JSON.parse(text);
    };
    switch (childOf(payload, 'type')) {
      case 'JUMP_TO_STATE':
      case 'JUMP_TO_ACTION':
        return load('jump', parseState);
      case 'ROLLBACK':
        return load('rollback', parseState, restart);
      case 'RESET':
        return write('reset', () => store.reset(), restart);
      case 'COMMIT':
        return restart();
      case 'IMPORT_STATE': {
        const log = childOf(payload, 'nextLiftedState');
        const show = (): void => connection!.send(null, log);
        return load('import', () => stateIn(log), show);
      }
      case 'TOGGLE_ACTION':
        return decline('skip', 'Use Jump to see an earlier state');
      case 'REORDER_ACTION':
        return decline('reorder', 'Use Jump to see an earlier state');
      case 'PAUSE_RECORDING': {
        const status = childOf(payload, 'status');
        if (typeof status === 'boolean') paused = status;
      }
    }
  }

  restart();
  connection.subscribe(receive);
  const stopObserving = store.onCommit((commit) => {
    const { meta } = commit;
    if (paused || own.has(meta as object)) return;
    const action = {
      type: nameOf(commit),
      ...(typeof meta === 'object' && { meta: encode(meta) }),
    };
    connection.send(action, encode(store.get()));
    age();
  });

  return stopOnAbort(options?.signal, () => {
    if (stopped) return;
    stopped = true;
    stopObserving();
    connection.unsubscribe();
  });
}
