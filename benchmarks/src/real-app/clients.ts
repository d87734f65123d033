// The services through which the realistic app uses its packages. None of them opens a connection.

/** A service that wraps one package. */
export interface Client {
  /** The package and its major version, as `npm install` takes them. */
  readonly dependency: string;
  readonly className: string;
  readonly imports: string;
  /** The class's fields. A client that has any uses its package while the app starts. */
  readonly fields?: string;
  /** The body of `async use(text: string): Promise<string>`. Its result must be the same in every run. */
  readonly use: string;
  /** Whether the package is small enough for `--tiny`. */
  readonly isSmall?: true;
}

export const STARTUP_CLIENTS: readonly Client[] = [
  {
    dependency: 'dotenv@18',
    className: 'Settings',
    imports: "import { parse } from 'dotenv';",
    fields: "private readonly values = parse('CURRENCY=EUR');",
    use: 'return text + this.values.CURRENCY;',
    isSmall: true,
  },
  {
    dependency: 'pino@10',
    className: 'Log',
    imports: "import pino from 'pino';",
    fields: "private readonly logger = pino({ level: 'warn' });",
    use: 'this.logger.info(text); return this.logger.level;',
  },
  {
    dependency: 'zod@4',
    className: 'Names',
    imports: "import { z } from 'zod';",
    fields: 'private readonly schema = z.object({ name: z.string().min(1).max(200) });',
    use: 'return this.schema.parse({ name: text }).name;',
  },
  {
    dependency: 'pg@8',
    className: 'Database',
    imports: "import pg from 'pg';",
    fields: "private readonly pool = new pg.Pool({ host: '127.0.0.1' });",
    use: 'return pg.escapeLiteral(text) + this.pool.totalCount;',
  },
  {
    dependency: 'ioredis@6',
    className: 'Cache',
    imports: "import { Redis } from 'ioredis';",
    fields: "private readonly redis = new Redis({ host: '127.0.0.1', lazyConnect: true });",
    use: 'return text + this.redis.status;',
  },
  {
    dependency: 'axios@1',
    className: 'Partners',
    imports: "import axios from 'axios';",
    fields: "private readonly http = axios.create({ baseURL: 'http://127.0.0.1' });",
    use: "return this.http.getUri({ url: '/rates', params: { text } });",
  },
  {
    dependency: 'nodemailer@10',
    className: 'Mailer',
    imports: "import nodemailer from 'nodemailer';",
    fields: 'private readonly transport = nodemailer.createTransport({ jsonTransport: true });',
    use: 'return text + this.transport.transporter.name;',
  },
];

/** The first of these that an app has serves the request that is timed. */
export const ROUTE_CLIENTS: readonly Client[] = [
  {
    dependency: 'exceljs@4',
    className: 'Spreadsheets',
    imports: "import ExcelJS from 'exceljs';",
    use: `const book = new ExcelJS.Workbook();
    book.addWorksheet('Export').addRow([text, 1]);
    return Buffer.from(await book.xlsx.writeBuffer()).toString('latin1', 0, 2);`,
  },
  {
    dependency: '@aws-sdk/client-s3@3',
    className: 'Uploads',
    imports: "import { PutObjectCommand, S3Client } from '@aws-sdk/client-s3';",
    use: `const response = { statusCode: 200, headers: { etag: 'stored' } };
    const client = new S3Client({
      region: 'eu-west-1',
      endpoint: 'http://127.0.0.1',
      defaultsMode: 'standard',
      credentials: { accessKeyId: 'example', secretAccessKey: 'example' },
      requestHandler: { handle: async () => ({ response }) },
    });
    return (await client.send(new PutObjectCommand({ Bucket: 'files', Key: 'file', Body: text }))).ETag!;`,
  },
  {
    dependency: 'pdfkit@0.21',
    className: 'Documents',
    imports: "import PDFDocument from 'pdfkit';",
    use: `const document = new PDFDocument();
    document.text(text).end();
    return Buffer.concat(await document.toArray()).toString('latin1', 0, 8);`,
  },
  {
    dependency: 'lodash@4',
    className: 'Slugs',
    imports: "import _ from 'lodash';",
    use: 'return _.kebabCase(text);',
  },
  {
    // date-fns is avoided: unbundled on Node 24, its import costs more than all the others, which would flatter a build.
    dependency: 'luxon@3',
    className: 'Calendar',
    imports: "import { DateTime } from 'luxon';",
    use: 'return DateTime.utc(2024).plus({ days: text.length }).toISODate()!;',
  },
  {
    dependency: 'handlebars@4',
    className: 'Templates',
    imports: "import Handlebars from 'handlebars';",
    use: "return Handlebars.compile('<p>{{text}}</p>')({ text });",
  },
  {
    dependency: 'jsonwebtoken@9',
    className: 'Tokens',
    imports: "import jwt from 'jsonwebtoken';",
    use: "return jwt.sign({ text }, 'example', { noTimestamp: true });",
  },
  {
    dependency: 'marked@18',
    className: 'Markdown',
    imports: "import { marked } from 'marked';",
    use: "return marked.parse('# ' + text);",
    isSmall: true,
  },
  {
    dependency: 'yaml@2',
    className: 'Manifests',
    imports: "import { stringify } from 'yaml';",
    use: 'return stringify({ text });',
    isSmall: true,
  },
  {
    dependency: 'ajv@8',
    className: 'Webhooks',
    imports: "import { Ajv } from 'ajv';",
    use: "return String(new Ajv().validate({ type: 'string', minLength: 3 }, text));",
  },
];
