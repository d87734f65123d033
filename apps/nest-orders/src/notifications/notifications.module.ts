import { Module } from '@nestjs/common';
import { MailerService } from './mailer.service.js';
import { ReceiptsService } from './receipts.service.js';

@Module({ providers: [MailerService, ReceiptsService] })
export class NotificationsModule {}
