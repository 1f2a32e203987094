import { EventEmitter } from "node:events";

type Listener<Arguments> = Arguments extends unknown[] ? (...args: Arguments) => void : never;
type Subscribe<Events, Self> = <Name extends keyof Events>(event: Name, listener: Listener<Events[Name]>) => Self;
// biome-ignore lint/suspicious/noExplicitAny: as in Node's own declaration, which this must stay assignable to
type AnyListener = (...args: any[]) => void;

/** Node's `EventEmitter`, typed here so that the package's declarations compile without @types/node. */
export interface Emitter<Events> {
  on: Subscribe<Events, this>;
  once: Subscribe<Events, this>;
  off: Subscribe<Events, this>;
  addListener: Subscribe<Events, this>;
  removeListener: Subscribe<Events, this>;
  prependListener: Subscribe<Events, this>;
  prependOnceListener: Subscribe<Events, this>;
  removeAllListeners(event?: string | symbol): this;
  emit(event: string | symbol, ...args: unknown[]): boolean;
  eventNames(): (string | symbol)[];
  listeners(event: string | symbol): AnyListener[];
  rawListeners(event: string | symbol): AnyListener[];
  listenerCount(event: string | symbol): number;
  getMaxListeners(): number;
  setMaxListeners(count: number): this;
}

export const Emitter = EventEmitter as unknown as new <Events>() => Emitter<Events>;
