import { z } from "zod";

export const fieldPath = z
  .string()
  .min(1)
  .max(100)
  .refine((name) => !(name in Object.prototype), "that name is reserved: rename the field");

const value = z.union([z.string(), z.number(), z.boolean(), z.null()], {
  error: "it must be text, a number, true, false or null",
});

const comparisons = {
  in: z.array(value).min(1).max(1000).optional().describe("The field equals one of these."),
  gt: z.number().optional(),
  gte: z.number().optional(),
  lt: z.number().optional(),
  lte: z.number().optional(),
  contains: z.string().min(1).optional().describe("The field's text has this in it, in any case, or its list does."),
};

function valueOr<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodUnion<readonly [typeof value, z.ZodObject<Shape, z.core.$strict>]> {
  const keys = Object.keys(shape).join(", ");
  const rules = z
    .strictObject(shape)
    .refine((object) => Object.keys(object).length > 0, `it needs at least one of ${keys}`);
  return z.union([value, rules], { error: `it must be a plain value, or an object with some of ${keys}` });
}

const condition = valueOr({
  ...comparisons,
  not: valueOr(comparisons).optional().describe("A value or condition that the field does not meet."),
});

export const whereSchema = z
  .record(fieldPath, condition)
  .refine((where) => Object.keys(where).length > 0, "it needs at least one field")
  .refine((where) => Object.keys(where).length <= 20, "it can name at most 20 fields")
  .describe("Only events whose fields meet all of these feed the metric.");

export type Condition = z.output<typeof condition>;
export type Where = z.output<typeof whereSchema>;
