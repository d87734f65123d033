import { addLateMarks, currentMarks, type Marks } from '#api/marks';

/** A bundle that an earlier release made, with Sinter left outside it, records its marks in a table of its own. */
export function adoptSeparateMarks({ ids: separate }: Marks): void {
  const { ids } = currentMarks();
  if (separate === ids) return;
  addLateMarks((value) => {
    const id = separate.get(value);
    if (id !== undefined) ids.set(value, id);
  });
}
