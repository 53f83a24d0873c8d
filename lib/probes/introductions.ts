// Tells the command of each function at its first call, and prepares the reading of its values.
import type { Records } from '../journal/records';
import { fileLabel } from '../modules/names';
import { CallValues } from '../values/call-values';
import type { Scope } from '../values/search';
import type { BoardKeeper } from './board-keeper';
import type { Notes } from './notes';
import type { ProbedSite } from './sites';

export class Introductions {
  /** A file that is loaded anew, as for each of Jest's test files, keeps the numbers of its sites. */
  private readonly known = new Map<string, Pick<ProbedSite, 'id' | 'totalsAt'>>();

  constructor(
    private readonly records: Records,
    private readonly notes: Notes,
    private readonly board: BoardKeeper | undefined,
    private readonly scope: Scope,
  ) {}

  introduce(site: ProbedSite): void {
    const { known, notes } = this;
    const { label, method, file, line, parameters } = site;
    // `name` helps to recognise secrets, but a route's or a test's title says nothing about the arguments.
    const name = label.endsWith(`[${method}]`) ? '' : method;
    const owner = `${/^(?:new )?[^.#[]*/.exec(label)![0]} ${fileLabel(file)}`;
    site.values ??= new CallValues({ name, owner, parameters }, this.scope);
    if (site.opensFocus) notes.saw('matching root');
    if (site.isWanted && !site.isRequest) notes.saw('call');
    const key = `${line} ${file} ${label}`;
    if (!known.has(key)) {
      const id = known.size + 1;
      this.records.message({ site: { label, method, file, line }, id });
      known.set(key, { id, totalsAt: this.board?.addFunction(id) ?? 0 });
    }
    ({ id: site.id, totalsAt: site.totalsAt } = known.get(key)!);
  }
}
