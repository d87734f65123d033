import { Produces, qualifier, RequestScoped, type HttpRequest, type InjectionPoint } from 'sinter-di';
import { Refusal } from './route.js';

const MAX_FORM_BYTES = 16_384;

/** The name is nonbinding, so one producer serves every parameter. */
export const HttpParam = qualifier<{ value: string }>('HttpParam', { nonbinding: ['value'] });

@RequestScoped
export class HttpParams {
  private form = new URLSearchParams();

  constructor(private readonly request: HttpRequest) {}

  /** A field of the form, or else of the query. Injecting it into a longer-lived bean fails the boot. */
  @Produces
  @HttpParam('')
  param(point: InjectionPoint): string {
    const name: string = point.qualifier(HttpParam).value;
    return (this.form.get(name) ?? this.request.query.get(name) ?? '').trim();
  }

  async readForm(): Promise<void> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of this.request.raw as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size <= MAX_FORM_BYTES) chunks.push(chunk);
    }
    if (size > MAX_FORM_BYTES)
      throw new Refusal(413, 'That is too much to read', 'Go back and shorten what you wrote.');
    this.form = new URLSearchParams(Buffer.concat(chunks).toString());
  }
}
