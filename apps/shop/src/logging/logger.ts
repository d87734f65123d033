export interface Logger {
  info(topic: string, message: string): void;
}
