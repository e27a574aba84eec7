import { useId, useRef, useState, type ComponentProps } from 'react';
import { refusalOf } from './refusal';

interface Props extends ComponentProps<'input'> {
  value: string | number;
  /** `group` is the same from focus to blur, which makes the typing one step to undo. */
  onEdit: (input: HTMLInputElement, group: string) => void;
}

/** An input that writes at each keystroke. Text that a rule refuses stays here, with the reason. */
export function Field({ value, onEdit, ...attributes }: Props) {
  const [refused, setRefused] = useState<{ text: string; reason: string }>();
  const group = useRef('');
  const reasonId = useId();

  // An undo, or someone else's edit, replaces refused text.
  const [lastValue, setLastValue] = useState(value);
  if (value !== lastValue) {
    setLastValue(value);
    setRefused(undefined);
  }

  return (
    <>
      <input
        {...attributes}
        value={refused?.text ?? value}
        aria-invalid={!!refused}
        aria-describedby={refused && reasonId}
        onFocus={() => (group.current = crypto.randomUUID())}
        onBlur={() => setRefused(undefined)}
        onChange={({ target }) => {
          const reason = refusalOf(() => onEdit(target, group.current));
          setRefused(reason ? { text: target.value, reason } : undefined);
        }}
      />
      {refused && (
        <span id={reasonId} role="alert" className="refusal">
          {refused.reason}
        </span>
      )}
    </>
  );
}
