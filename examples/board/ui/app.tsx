import { useValue } from 'espalier/react';
import { useEffect } from 'react';
import { store } from '../board';
import { COLUMNS } from '../state/card';
import type { Connection } from '../state/connection';
import { onPageKey } from './keys';
import { Lane } from './lane';
import { Toolbar } from './toolbar';

interface Props {
  room: string | null;
  status: Connection['status'];
}

export function App({ room, status }: Props) {
  useEffect(() => {
    addEventListener('keydown', onPageKey);
    return () => removeEventListener('keydown', onPageKey);
  }, []);

  return (
    <>
      <Whereabouts room={room} status={status} />
      <Toolbar />
      <div className="lanes">
        {COLUMNS.map((column) => (
          <Lane key={column} column={column} />
        ))}
      </div>
      <footer>
        <p id="keys">
          <span>
            <kbd>Arrows</kbd> choose a card
          </span>{' '}
          <span>
            <kbd>Shift</kbd> <kbd>Arrows</kbd> move it
          </span>{' '}
          <span>
            <kbd>Enter</kbd> edit
          </span>{' '}
          <span>
            <kbd>Delete</kbd> delete
          </span>{' '}
          <span>
            <kbd>Ctrl</kbd> <kbd>Z</kbd> undo
          </span>
        </p>
        <Notice />
      </footer>
      <DraggedCard />
    </>
  );
}

const STATUS_TEXTS = {
  saving: 'Saving…',
  saved: 'Saved in this browser',
  failed: 'Not saved: see the console',
  online: 'Online',
  offline: 'Offline, keeping your edits',
};

function Whereabouts({ room, status }: Props) {
  const now = useValue(status);
  return (
    <p className="whereabouts">
      <span id="status" data-status={now}>
        {STATUS_TEXTS[now]}
        {room && ` in room “${room}”`}
      </span>
      {room ? <a href="./">Leave</a> : <a href="?room=orchard">Join a room</a>}
    </p>
  );
}

function Notice() {
  return (
    <p id="notice" role="status">
      {useValue(store, 'view.notice')}
    </p>
  );
}

function DraggedCard() {
  const drag = useValue(store, 'view.drag');
  const title = useValue(store, ['cards', drag?.id, 'title']);
  return (
    drag && (
      <div className="card dragged" style={drag.box} aria-hidden="true">
        {title}
      </div>
    )
  );
}
