/** One page of a list. `page` counts from 1. */
export interface Page<Item> {
  items: Item[];
  page: number;
  pageSize: number;
  total: number;
}

const PAGE_SIZE = 10;

/** Past the end it gives the last page, since a list can shrink while it is shown. */
export function pageOf<Item>(
  total: number,
  wanted: number,
  read: (limit: number, offset: number) => Item[],
): Page<Item> {
  const page = Math.max(1, Math.min(wanted, Math.ceil(total / PAGE_SIZE)));
  return { items: read(PAGE_SIZE, (page - 1) * PAGE_SIZE), page, pageSize: PAGE_SIZE, total };
}

export function pageOfList<Item>(items: Item[], wanted: number): Page<Item> {
  return pageOf(items.length, wanted, (limit, offset) => items.slice(offset, offset + limit));
}
