import type { Store } from 'espalier';

export interface Todo {
  text: string;
  done: boolean;
}

export interface State {
  user: { name: string; age: number; nick?: string };
  todos: Todo[];
  hosts: Record<string, { up: boolean }>;
  session: { token: string } | null;
  theme: 'light' | 'dark';
  count: number;
}

export declare const store: Store<State>;
