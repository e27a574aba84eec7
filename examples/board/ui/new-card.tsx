import { useId, useState, type SubmitEvent } from 'react';
import type { Column } from '../state/card';
import { add } from './commands';
import { newCardElementId } from './focus';
import { refusalOf } from './refusal';
import { COLUMN_NAMES } from './words';

export function NewCard({ column }: { column: Column }) {
  const [title, setTitle] = useState('');
  const [refusal, setRefusal] = useState<string>();
  const refusalId = useId();

  function submit(event: SubmitEvent) {
    event.preventDefault();
    const reason = refusalOf(() => add(column, title));
    setRefusal(reason);
    if (!reason) setTitle('');
  }

  return (
    <form className="new-card" onSubmit={submit}>
      <input
        id={newCardElementId(column)}
        type="text"
        placeholder="+ Add a card"
        autoComplete="off"
        enterKeyHint="done"
        aria-label={`Add a card to ${COLUMN_NAMES[column]}`}
        aria-invalid={!!refusal}
        aria-describedby={refusal && refusalId}
        value={title}
        onBlur={() => setRefusal(undefined)}
        onChange={({ target }) => {
          setTitle(target.value);
          setRefusal(undefined);
        }}
      />
      {refusal && (
        <span id={refusalId} role="alert" className="refusal">
          {refusal}
        </span>
      )}
    </form>
  );
}
