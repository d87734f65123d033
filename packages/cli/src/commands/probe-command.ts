import { count } from '#boot';
import { UsageError, type Command } from '../command.js';
import { inspectProject } from '../inspection.js';
import { print, withProgress } from '../terminal.js';

export const probeCommand: Command = {
  name: 'probe',
  summary: 'Serves a page of the beans, their graph and their problems.',
  options: {
    port: { value: 'number', summary: 'The port on 127.0.0.1. Default: any free one.' },
    export: { value: 'file', summary: 'Writes the page as one HTML file instead.' },
  },
  async run({ root, options, json }) {
    const { port = '0', export: file } = options;
    if (!/^\d+$/.test(String(port)) || Number(port) > 65_535)
      throw new UsageError(`--port is "${port}". It must be a whole number up to 65535.`);
    if (file !== undefined && options.port !== undefined)
      throw new UsageError('--export starts no server, so it takes no --port.');
    const inspection = await withProgress('Reading the project...', () => inspectProject(root));
    const view = (await import('#probe')).probe();
    view.monitor.analysed(inspection);
    const { problems } = inspection;
    const remark = problems.length > 0 ? ` It shows ${count(problems.length, 'problem')}.` : '';
    if (typeof file === 'string') {
      await view.export(file);
      return { data: { file, problems }, text: `Wrote ${file}.${remark}` };
    }
    const url = await view.listen(Number(port));
    await print({ data: { url, problems }, text: `Probe is at ${url}\nCtrl+C stops it.${remark}` }, json);
    return new Promise(() => {});
  },
};
