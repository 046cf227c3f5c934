// The JSON of the routes for students' records. The Go types of the same names say what each field means.

/**
 * @typedef {{name: string, free: string[], locked: boolean}} Door
 * @typedef {{number: number, name: string, present: boolean, guest: boolean, group: number}} MemberState
 */

export {};
