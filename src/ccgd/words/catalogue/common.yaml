# Words that every topic uses, and the ways of joining a list.
"yes": ["yes", sí]
"no": ["no", "no"]
commas: ["{parts:commas}", "{parts:commas}"]
semicolons: ["{parts:semicolons}", "{parts:semicolons}"]
lines: ["{parts:lines}", "{parts:lines}"]
spaces: ["{parts:spaces}", "{parts:spaces}"]
run: ["{parts:run}", "{parts:run}"]
and: ["{parts:and}", "{parts:and}"]
or: ["{parts:or}", "{parts:or}"]
at: ["{place}: {cause}", "{place}: {cause}"]
without_unit: ["{label:unitless}", "{label:unitless}"]
cannot_read:
  - "{path}: cannot be read: {cause:foreign}"
  - "{path}: no se puede leer: {cause:foreign}"
cannot_write:
  - "{path}: cannot be written: {cause:foreign}"
  - "{path}: no se puede escribir: {cause:foreign}"
foreign: ["{what:foreign}", "{what:foreign}"]
failed: ["{path}: {cause:foreign}", "{path}: {cause:foreign}"]
more: ["; and {count} more", "; y {count} más"]
