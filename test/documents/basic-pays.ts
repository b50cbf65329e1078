// The figures of the example in Apache Spark's SQL reference, "Aggregate Functions".

/** [employee_name, department, salary] */
export const BASIC_PAYS = [
  ["Diane Murphy", "Accounting", 8435],
  ["Mary Patterson", "Accounting", 9998],
  ["Jeff Firrelli", "Accounting", 8992],
  ["William Patterson", "Accounting", 8870],
  ["Gerard Bondur", "Accounting", 11472],
  ["Anthony Bow", "Accounting", 6627],
  ["Leslie Jennings", "IT", 8113],
  ["Leslie Thompson", "IT", 5186],
  ["Julie Firrelli", "Sales", 9181],
  ["Steve Patterson", "Sales", 9441],
  ["Foon Yue Tseng", "Sales", 6660],
  ["George Vanauf", "Sales", 10563],
  ["Loui Bondur", "SCM", 10449],
  ["Gerard Hernandez", "SCM", 6949],
  ["Pamela Castillo", "SCM", 11303],
  ["Larry Bott", "SCM", 11798],
  ["Barry Jones", "SCM", 10586],
];

/** Its result, with the departments in byte order. */
export const PERCENTILES = [
  ["Accounting", 8543.75, 7838.25, 9746.5, 10260.75, 8435, 6627, 9998, 11472],
  ["IT", 5917.75, null, 7381.25, null, 5186, null, 8113, null],
  ["SCM", 10449, 10786.25, 11303, 11460.75, 10449, 10449, 11303, 11798],
  ["Sales", 8550.75, null, 9721.5, null, 6660, null, 10563, null],
];
