import { createStatus } from '../derive/status';
import type { StoreError } from '../error';
import { hasAborted, NOTHING_TO_STOP, stopOnAbort } from '../signal';
import type { SavingSettings } from './options';
import { openStorage } from './storages/web';
import type { Persistence, PersistStatus, PersistStorage, Report } from './types';

export type UpdateStatus = (fields: Partial<PersistStatus>) => void;

/** Loads and saves. What it gives to `report` shows in the status too. */
type Attach = (
  storage: PersistStorage,
  report: Report,
  update: UpdateStatus,
) => Omit<Persistence, 'status'>;

/** What `persist` and `remember` both do: keep a status, and attach if there is a storage. */
export function startSaving(settings: SavingSettings, attach: Attach): Persistence {
  const [status, setStatus] = createStatus<PersistStatus>({
    loaded: false,
    unsaved: false,
    error: undefined,
  });

  function update(fields: Partial<PersistStatus>): void {
    try {
      setStatus({ ...status.get(), ...fields });
    } catch (thrown) {
      // A listener of the status must not stop a save.
      console.error(thrown);
    }
  }

  function report(error: StoreError): void {
    update({ error });
    settings.report(error);
  }

  let storage: PersistStorage | undefined;
  let blocked: StoreError | undefined;
  if (!hasAborted(settings.signal)) {
    try {
      storage = openStorage(settings.storage);
    } catch (error) {
      blocked = error as StoreError;
      report(blocked);
    }
  }
  if (storage) {
    const attached = attach(storage, report, update);
    return { status, ...attached, stop: stopOnAbort(settings.signal, attached.stop) };
  }

  update({ loaded: true });
  const settle = (): Promise<void> => (blocked ? Promise.reject(blocked) : Promise.resolve());
  return { status, ready: Promise.resolve(), flush: settle, clear: settle, stop: NOTHING_TO_STOP };
}
