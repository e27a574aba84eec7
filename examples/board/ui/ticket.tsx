import { useValue } from 'espalier/react';
import { memo, type MouseEvent } from 'react';
import { board, store } from '../board';
import { PRIORITIES, type Priority } from '../state/card';
import { remove } from './commands';
import { startDrag } from './drag';
import { Field } from './field';
import { cardElementId } from './focus';
import { onCardKey, type Place } from './keys';
import { useKeptFocus } from './use-kept-focus';
import { ROW_HEIGHT } from './use-window';
import { counted, PRIORITY_NAMES } from './words';

interface Props extends Place {
  isSelected: boolean;
  isDragged: boolean;
  /** Tab stops at one card in each column. The arrows reach the others. */
  isTabStop: boolean;
}

/** Until it has the focus, the title's field lets presses through, so a card drags by its title too. */
function editTitle({ currentTarget, target }: MouseEvent<HTMLElement>): void {
  const input = currentTarget.querySelector('input')!;
  if (target === input) return;
  input.focus();
  input.setSelectionRange(input.value.length, input.value.length);
}

/** One card. It listens to its own path, so an edit renders no other. */
export const Ticket = memo(function Ticket({ isSelected, isDragged, isTabStop, ...place }: Props) {
  const { id, column, index, count } = place;
  const card = useValue(store, ['cards', id]);
  const ref = useKeptFocus(id, column, index);
  if (!card) return null;
  const tabIndex = isSelected ? 0 : -1;

  return (
    <li
      ref={ref}
      id={cardElementId(id)}
      className="card ticket"
      style={{ top: index * ROW_HEIGHT }}
      tabIndex={isTabStop ? 0 : -1}
      aria-label={`${card.title}, ${card.priority} priority, ${counted(card.points, 'point')}`}
      aria-describedby="keys"
      aria-posinset={index + 1}
      aria-setsize={count}
      aria-current={isSelected}
      data-dragged={isDragged}
      onFocus={() => store.set('view.selected', id)}
      onBlur={({ currentTarget, relatedTarget }) => {
        if (!currentTarget.contains(relatedTarget)) store.set('view.editing', null);
      }}
      onKeyDown={(event) => onCardKey(event, place)}
      onPointerDown={(event) => startDrag(event, id)}
    >
      <div className="title" onClick={editTitle} onFocus={() => store.set('view.editing', id)}>
        <Field
          aria-label="Title"
          tabIndex={tabIndex}
          value={card.title}
          onEdit={({ value }, group) => board.editCard(id, 'title', value, group)}
        />
      </div>
      <span className="grip" aria-hidden="true" />
      <div className="details">
        <select
          aria-label="Priority"
          className={card.priority}
          tabIndex={tabIndex}
          value={card.priority}
          onChange={({ target }) => board.editCard(id, 'priority', target.value as Priority)}
        >
          {PRIORITIES.map((priority) => (
            <option key={priority} value={priority}>
              {PRIORITY_NAMES[priority]}
            </option>
          ))}
        </select>
        <label className="points">
          <Field
            aria-label="Points"
            type="number"
            min={0}
            max={99}
            tabIndex={tabIndex}
            value={card.points}
            onEdit={(input, group) => board.editCard(id, 'points', input.valueAsNumber, group)}
          />
          {card.points === 1 ? 'point' : 'points'}
        </label>
        <button
          className="delete"
          aria-label="Delete"
          title="Delete"
          tabIndex={tabIndex}
          onClick={() => remove(id)}
        >
          ×
        </button>
      </div>
    </li>
  );
});
