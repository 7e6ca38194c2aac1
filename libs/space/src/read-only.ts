/** What may not be changed in a space at present. Props whose definition says `exempt` still may. */
export interface ReadOnlyState {
  /** All of it. */
  readonly space: boolean;
  /** The sections that have one writer, each with that writer's label. */
  readonly sections: readonly { readonly id: string; readonly holder: string }[];
}

export const ALL_WRITABLE: ReadOnlyState = Object.freeze({ space: false, sections: Object.freeze([]) });
