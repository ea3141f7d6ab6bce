/** A number, or a formula as text. */
export type Formula = number | string;
export type Mesh = "shishkin" | "bakhvalov-s" | "duran" | "uniform" | "bakhvalov" | "spectral";
/** "collocation" cannot be chosen: the rows of a study have it where no other scheme takes the problem. */
export type Scheme = "galerkin" | "supg" | "central" | "upwind" | "fitted" | "collocation";
export type Errors = "true" | "two-mesh";
export type Weight = "energy" | "balanced";
export type Norm = "l2" | "triple" | "sup_l2" | "triple_q" | "max";

/** The keys of a problem file, with the same meanings and defaults. */
export interface Setup {
  version?: number;
  title?: string;
  note?: string;
  source?: string;
  problem: {
    eps: Formula;
    a: Formula;
    domain?: Formula[];
    shift?: Formula;
    /** Without it the problem is stationary. */
    end_time?: Formula;
    b?: Formula;
    f?: Formula;
    history?: Formula;
    right?: Formula;
    initial?: Formula;
    layer_points?: Formula[];
    exact?: Formula;
  };
  method?: {
    /** Adapts cells, steps and degrees until the error is under this share of max |u|. */
    tolerance?: Formula;
    scheme?: Scheme;
    mesh?: Mesh;
    cells?: number;
    duran_h?: Formula;
    mesh_eps?: Formula;
    k?: number;
    q?: number;
    steps?: number;
    weight?: Weight;
    sigma?: Formula;
    alpha?: Formula;
    gamma?: Formula;
    cap?: "uniform" | "graded";
    as_published?: boolean;
    corner_grading?: boolean;
    time_grading?: Formula;
    space_grading?: Formula;
  };
  parameters?: Record<string, Formula | { value: Formula; min?: number; max?: number }>;
}

/** A problem file with a typed equation, in place of the keys `a`, `b`, `f` and `shift`. */
export interface EquationSetup extends Omit<Setup, "problem"> {
  problem: Omit<Setup["problem"], "eps" | "a" | "b" | "f" | "shift"> & {
    /** Such as "-eps*u'' + u*u' = 1". */
    equation: string;
    /** Where Newton's method starts, and so which solution of a nonlinear problem is meant. */
    guess?: Formula;
    /** The ε at which it starts. That solution is followed to `eps`. */
    guess_eps?: Formula;
    /** Such as ["u(0) = 0", "u'(1) + u(1) = 1"]. An end with none takes `history` or `right`. */
    conditions?: string[] | string;
    /** Needed only where a formula uses it. */
    eps?: Formula;
  };
}

type ForEachUnknown = "history" | "right" | "initial" | "exact" | "guess";

/** Up to eight equations. The unknowns, and the items of the other lists, come in their order. */
export interface SystemSetup extends Omit<Setup, "problem"> {
  problem: Omit<EquationSetup["problem"], "equation" | ForEachUnknown> &
    Partial<Record<ForEachUnknown, Formula[]>> & { equation: string[] };
}

/** A problem as its paper writes it, or a file of version 3. The keys give what a text leaves open, and win over it. */
export interface TextSetup extends Omit<Setup, "problem" | "parameters"> {
  text?: string;
  problem?: Partial<EquationSetup["problem"] | SystemSetup["problem"]> & {
    /** The variable in space, such as "r", where no derivative or argument names it. */
    variable?: string;
    /** Of an eigenvalue problem: which one, counted from 1. */
    mode?: number;
  };
  /** The constants to solve for, each with where it starts, such as `{ c: 0 }`. */
  unknowns?: Record<string, Formula>;
  /** A name may have arguments, as "F(y)" has. Rows of two numbers are a table. */
  parameters?: Record<string, NonNullable<Setup["parameters"]>[string] | number[][]>;
}

export interface Solution {
  /**
   * U(x, t). A text such as "1 - 2*eps" keeps its offset for any ε. `t` defaults to the end time; at the end of a
   * step the value is that from the left.
   */
  value(x: Formula, t?: number): number;
  /** The nodes of the mesh, rounded to doubles. An infinite end is at its cut, and values go on beyond it. */
  readonly nodes: Float64Array;
  /** The ends of the steps, from 0; empty for a stationary problem. */
  readonly times: Float64Array;
  readonly notes: string[];
  /** The sampled solution, with the columns x, layer_point, offset, t and u. */
  csv(): string;
  /** Releases the memory at once, instead of when the object is collected. */
  free(): void;
}

export interface ReadSolution extends Solution {
  /** A typed equation and then its conditions, as they were read; empty for the keys `a`, `b` and `f`. */
  readonly equations: string[];
  /** Such as "linear, convection to the right, one layer at x = 1, about ε wide". */
  readonly reading: string;
  /**
   * The estimated absolute error of `value(x, t)`; Infinity where it is not known. On a given mesh, the first use of
   * this, `estimate` or `warning` takes some more solves.
   */
  error(x: Formula, t?: number): number;
  /** The largest estimated absolute error; Infinity where it is not known. */
  readonly estimate: number;
  /** A sentence, where the error is over 1% of the solution or not known. */
  readonly warning: string | undefined;
}

/** `value` and `error` are those of the first unknown, and `csv` has a column for each. */
export interface SystemSolution extends ReadSolution {
  /** Their names, in the order of the equations. */
  readonly unknowns: string[];
  /** The same solution, with `value` and `error` for another unknown. */
  unknown(name: string): SystemSolution;
}

export interface Quantity {
  readonly value: number;
  /** The estimated absolute error; Infinity where it is not known. */
  readonly error: number;
}

/** What `solve` gives. */
export interface QuantitySolution extends SystemSolution {
  /**
   * A formula of values, derivatives, integrals and unknown constants, such as "u'(0)" or "lambda/eps". What names no
   * time is taken at the end time. It throws where the formula has no value.
   */
  quantity(formula: string): Quantity;
  /** The unknown constants that were solved for, by name. */
  readonly constants: Record<string, Quantity>;
  /** Those of the modes from 1 to two beyond `mode`, to about four digits; empty for any other problem. */
  readonly eigenvalues: Float64Array;
  unknown(name: string): QuantitySolution;
}

/** The flags of `layerlab study`. */
export interface Plan {
  cells?: number[];
  steps?: number[];
  eps?: number[];
  k?: number[];
  mesh?: Mesh[];
  weight?: Weight[];
  refine?: "both" | "space" | "time" | "degree";
  against?: "n" | "n-ln-n" | "h" | "tau" | "k";
  scheme?: Scheme[];
  errors?: Errors[];
  /** The norms of `latex`. "nodal" also joins `rows` and `csv`. */
  norm?: (Norm | "nodal")[];
}

export interface Finding {
  error: number;
  /** From the row before; null in the first row of a series, and where either error is marked. */
  rate: number | null;
  /** Too near the error of the reference, or round-off, to be trusted. */
  marked: boolean;
}

export interface Row {
  eps: number;
  k: number;
  q: number | null;
  cells: number;
  steps: number | null;
  mesh: Mesh;
  weight: Weight;
  norms: Record<Norm, Finding>;
  /** Why the row could not be computed. Its errors are then NaN, and marked. */
  failure?: string;
}

/** What `study` gives for each solve. */
export interface SchemeRow extends Row {
  /** "collocation" has no triple norms: their errors are NaN, and marked. */
  scheme: Scheme;
  errors: Errors;
  norms: Row["norms"] & { nodal?: Finding };
}

export interface Study {
  rows: Row[];
  notes: string[];
  csv: string;
  /** Tables for pdflatex: of the L² and the triple norm, or with collocation the maximum norm, unless the plan names others. */
  latex: string;
}

/**
 * Solves a setup, or the text of a problem file. An equation with no method is solved to 1e-8, or in time to 1e-6.
 * It rejects with an Error that names the cause, also where a tolerance is not reached or no answer can be trusted.
 */
export function solve(setup: Setup | EquationSetup | SystemSetup | TextSetup | string): Promise<QuantitySolution>;

/** Measures errors and rates as the mesh is refined. */
export function study(
  setup: Setup | EquationSetup | SystemSetup | TextSetup | string,
  plan?: Plan,
): Promise<{ rows: SchemeRow[] } & Study>;

/** The problem file of a preset, such as "paper". */
export function preset(name: string): Promise<string>;

/** Your own values of one solve, as either `file` or `arrays`. */
export interface Run {
  /** The text or the bytes of a file, as `layerlab check` reads it. */
  file?: string | Uint8Array;
  /** Of one length, under the problem's names: `{ x, u }`, or in time `{ x, t, u }`. */
  arrays?: Record<string, ArrayLike<number>>;
  /** What the table calls it. */
  name?: string;
  /** The file's columns in their order, such as "x,-,u". Needed only where it can be read in two ways. */
  columns?: string;
  /** Wins over the problem's, and over one that the file states. */
  eps?: number;
}

/** The largest distance of a run's values from Layerlab's solution. Rounded values are marked too. */
export interface CheckedRow extends Finding {
  /** The index of its run. */
  file: number;
  eps: number | null;
  cells: number;
  steps: number | null;
  /** Where and when the error is largest, and in which unknown. */
  x: number;
  t: number | null;
  unknown: string;
}

export interface Check {
  /** By falling ε, and then from the coarsest mesh to the finest. */
  rows: CheckedRow[];
  /** The runs that were not measured. Where `columns` would help, `readings` has the likely ones. */
  failures: { file: number; name: string; cause: string; readings: string[] | null }[];
  /** Which columns and which ε were taken, and how the problem was read. */
  notes: string[];
  /** For people. With several ε it has the ε-uniform row, and so has `latex`. */
  table: string;
  csv: string;
  latex: string;
}

/** Measures your own values against Layerlab's solution. It rejects if no run can be measured. */
export function check(
  setup: Setup | EquationSetup | SystemSetup | TextSetup | string,
  values: Run | Run[],
): Promise<Check>;
