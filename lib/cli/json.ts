// JSON Lines: one record for each call. The traced thread has written the values, without their secrets.
import type { SiteInfo, ThreadInfo } from '../journal/records';
import { toJson } from '../values/json';
import type { RecordedCall, View } from './calls';
import { decimal } from './decimals';

/** Ids are counted per thread, and have to differ within a process. */
const IDS_PER_THREAD = 1e10;

export class JsonLines implements View {
  /** The fields that a record starts and ends with. */
  private readonly edges = new WeakMap<SiteInfo, readonly [string, string]>();
  private readonly process: string;
  private readonly firstId: number;

  constructor(
    private readonly write: (text: string) => void,
    { pid, threadId }: ThreadInfo,
  ) {
    this.process = `"pid":${pid}${threadId === 0 ? '' : `,"threadId":${threadId}`}`;
    this.firstId = threadId * IDS_PER_THREAD;
  }

  end(call: RecordedCall, isShown: boolean): void {
    if (!isShown) return;
    const { id, parent, depth, ending } = call;
    const edges = this.edgesOf(call.site);
    const values = ending?.values || `"args":${(!ending && call.texts.argumentsAsJson) || '[]'}`;
    const parentId = parent ? `,"parentId":${parent.id + this.firstId}` : '';
    const remark = !ending
      ? ',"unfinished":true'
      : ending.isStream
        ? ',"stream":"not followed"'
        : '';
    this.write(
      `${edges[0]}${values},"durationMs":${decimal(call.durationMs)},"depth":${depth},"id":${id + this.firstId}${parentId}${remark},${this.process},"startMs":${decimal(call.startMs)}${edges[1]}`,
    );
  }

  private edgesOf(site: SiteInfo): readonly [string, string] {
    let edges = this.edges.get(site);
    if (!edges) {
      const { label, method, file, line } = site;
      edges = [
        `${toJson({ label, method }).slice(0, -1)},`,
        file ? `,${toJson({ file, line }).slice(1)}\n` : '}\n',
      ];
      this.edges.set(site, edges);
    }
    return edges;
  }
}
