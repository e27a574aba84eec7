import { StoreError } from 'espalier';

/** Makes a write. If a rule refuses it, gives that rule's message. */
export function refusalOf(write: () => void): string | undefined {
  try {
    write();
  } catch (error) {
    if (error instanceof StoreError && error.code === 'INVALID_VALUE') {
      return error.issues?.[0]?.message;
    }
    throw error;
  }
}
