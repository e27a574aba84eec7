import { watchPage } from '../page-life';
import type { Watcher } from './extras';

export interface Channel {
  tell: Watcher;
  watch(watcher: Watcher): () => void;
}

/** Tells other tabs and workers which keys have changed, since IndexedDB has no event for it. */
export function createChannel(name: string): Channel {
  const watchers = new Set<Watcher>();
  let channel: BroadcastChannel | undefined;
  let unwatchPage: (() => void) | undefined;

  function open(): BroadcastChannel | undefined {
    try {
      return new BroadcastChannel(`espalier:${name}`);
    } catch {
      // There is none, or site data is blocked, which opening the database reports.
    }
  }

  function listen(): void {
    channel ??= open();
    if (!channel) return;
    channel.onmessage = ({ data }) => {
      if (typeof data?.[0] === 'string') for (const each of watchers) each(data[0], !!data[1]);
    };
    // In Node, it would keep the process from ending.
    (channel as { unref?(): void }).unref?.();
  }

  function close(): void {
    channel?.close();
    channel = undefined;
  }

  return {
    tell(key, isRemoved) {
      const sender = channel ?? open();
      sender?.postMessage([key, isRemoved]);
      if (sender !== channel) sender?.close();
    },

    watch(watcher) {
      watchers.add(watcher);
      listen();
      // A message would evict the page from the back/forward cache.
      unwatchPage ??= watchPage({ leave: close, resume: listen });
      return () => {
        watchers.delete(watcher);
        if (watchers.size) return;
        close();
        unwatchPage?.();
        unwatchPage = undefined;
      };
    },
  };
}
