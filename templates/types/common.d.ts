// The types of common.js and plot.js. Each page has a file beside this one, which declares its `DATA`.

/** Nodes and text, in arrays to any depth. What is false, null or empty is left out. */
type Content = Node | string | number | false | null | undefined | Content[];
interface Attributes {
  onclick?(): void;
  onkeydown?(event: KeyboardEvent): void;
  [name: string]: unknown;
}
type Format = (value: number) => string;
type Point = [x: number, y: number];
type BarPart = [share: number, color: string, attributes?: Attributes, label?: Content];
type BarRow = [name: Content, bar: Content, value: Content];
type LegendItem = [name: string, color: string];
type Figure = [value: Content, name: string];

interface Column<Row> {
  title: string;
  /** What it is sorted by, and what it shows unless it has `cell`. */
  value(row: Row): number | string;
  cell?(row: Row): Content;
  isText?: boolean;
}

/** Places are from 0 to 1. */
interface Axis { title: string; ticks: [place: number, label: string][]; place(value: number): number }
