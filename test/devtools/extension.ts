import { vi } from 'vitest';

const overTheWire = (value) => JSON.parse(JSON.stringify(value));

/**
 * Installs a stand-in for the Redux DevTools extension. As in the real one, a state reaches the
 * monitor as JSON, the monitor keeps `maxAge` of them, and it sends one back as text to go to it.
 */
export function installExtension() {
  const listeners = new Set();
  const monitor = {
    options: undefined,
    actions: [],
    states: [],
    errors: [],
    listeners,
    types: () => monitor.actions.map(({ type }) => type),
    post: (message) => listeners.forEach((listener) => listener(message)),
    press: (payload, state) => monitor.post({ type: 'DISPATCH', payload, state }),
    jump: (index, type = 'JUMP_TO_STATE') =>
      monitor.press({ type, index, actionId: index }, JSON.stringify(monitor.states[index])),
    rollback: () => monitor.press({ type: 'ROLLBACK' }, JSON.stringify(monitor.states[0])),
    export: () => ({
      actionsById: { ...monitor.actions.map((action) => ({ action })) },
      computedStates: monitor.states.map((state) => ({ state })),
      currentStateIndex: monitor.states.length - 1,
    }),
    import: (nextLiftedState) => monitor.press({ type: 'IMPORT_STATE', nextLiftedState }),
  };

  const connection = {
    init(state, log) {
      monitor.showsPaused = !!log?.isPaused;
      monitor.actions = [{ type: '@@INIT' }];
      monitor.states = [overTheWire(state)];
    },
    send(action, state) {
      if (action) {
        monitor.actions = [...monitor.actions, overTheWire(action)].slice(-monitor.options.maxAge);
        monitor.states = [...monitor.states, overTheWire(state)].slice(-monitor.options.maxAge);
      } else {
        monitor.actions = Object.values(state.actionsById).map((entry) => entry.action);
        monitor.states = state.computedStates.map((entry) => entry.state);
      }
    },
    subscribe: (listener) => void listeners.add(listener),
    unsubscribe: () => listeners.clear(),
    error: (message) => monitor.errors.push(message),
  };

  vi.stubGlobal('__REDUX_DEVTOOLS_EXTENSION__', {
    connect(options) {
      monitor.options = options;
      return connection;
    },
  });
  return monitor;
}
