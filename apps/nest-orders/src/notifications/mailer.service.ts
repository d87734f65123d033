import { Injectable, Logger } from '@nestjs/common';

@Injectable()
export class MailerService {
  private readonly logger = new Logger(MailerService.name);

  send(to: string, text: string): void {
    this.logger.log(`To ${to}: ${text}`);
  }
}
