/** An answer that is still on its way, and that later calls need not wait for. */
export class Late {
  private constructor(readonly value: Promise<unknown>) {}

  /** It has the type that the page will get. */
  static of<T>(value: Promise<T>): T {
    return new Late(value) as T;
  }
}
