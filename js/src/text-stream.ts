interface Events {
  readable: [];
  data: [text: string];
  end: [];
  error: [error: unknown];
}

type Listener<Name extends keyof Events> = (...values: Events[Name]) => void;

/** A stream as RDF/JS has them, for where Node's are missing. It has one chunk. */
export class TextStream implements AsyncIterable<string> {
  readonly #listeners: { [Name in keyof Events]: Map<Listener<Name>, { isOnce: boolean }> } = {
    readable: new Map(),
    data: new Map(),
    end: new Map(),
    error: new Map(),
  };
  readonly #result: Promise<string>;
  #unread: string | null = null;
  #isIterated = false;

  constructor(result: Promise<string>) {
    this.#result = result;
    void result.then(
      (text) => {
        this.#unread = text;
        this.#emit("readable");
        this.#flow();
      },
      (error: unknown) => {
        if (this.#listeners.error.size === 0 && !this.#isIterated) throw error;
        this.#emit("error", error);
      },
    );
  }

  on<Name extends keyof Events>(event: Name, listener: Listener<Name>): this {
    return this.#listen(event, listener, false);
  }

  once<Name extends keyof Events>(event: Name, listener: Listener<Name>): this {
    return this.#listen(event, listener, true);
  }

  off<Name extends keyof Events>(event: Name, listener: Listener<Name>): this {
    this.#listeners[event].delete(listener);
    return this;
  }

  removeListener<Name extends keyof Events>(event: Name, listener: Listener<Name>): this {
    return this.off(event, listener);
  }

  read(): string | null {
    const text = this.#unread;
    if (text === null) return null;
    this.#unread = null;
    this.#emit("data", text);
    queueMicrotask(() => {
      this.#emit("end");
    });
    return text;
  }

  pipe<Sink extends { write(text: string): unknown; end(): unknown }>(sink: Sink): Sink {
    this.on("data", (text) => sink.write(text)).on("end", () => sink.end());
    return sink;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<string> {
    this.#isIterated = true;
    await this.#result;
    const text = this.read();
    if (text !== null) yield text;
  }

  #listen<Name extends keyof Events>(event: Name, listener: Listener<Name>, isOnce: boolean): this {
    // A caller may listen for any event of Node's streams, and those that we lack never come.
    if (Object.hasOwn(this.#listeners, event)) this.#listeners[event].set(listener, { isOnce });
    queueMicrotask(() => {
      if (event === "readable" && this.#unread !== null) this.#emit("readable");
      this.#flow();
    });
    return this;
  }

  #flow(): void {
    if (this.#listeners.data.size > 0) this.read();
  }

  #emit<Name extends keyof Events>(event: Name, ...values: Events[Name]): void {
    for (const [listener, { isOnce }] of [...this.#listeners[event]]) {
      if (isOnce) this.off(event, listener);
      listener(...values);
    }
  }
}
