let library: object = {};

/** Says what `tsomp` itself is on this thread. */
export function provideLibrary(api: object): void {
  library = api;
}

export function libraryExports(): object {
  return library;
}
