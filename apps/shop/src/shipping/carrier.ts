export interface Carrier {
  /** Returns the name of the service that will take the parcel. */
  book(grams: number): string;
}
