import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class Order {
  @PrimaryGeneratedColumn() id!: number;
  @Column() customer!: string;
  @Column() cents!: number;
  @Column() placedAt!: number;
  @Column({ type: 'text' }) status!: 'open' | 'expired';
}
