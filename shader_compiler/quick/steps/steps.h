/* The steps that are the same for every instruction set. */
#pragma once

#include "shader_compiler/quick/steps/machine.h"

/* Control flow. A step whose lanes have all left goes to its target, where others wait. Lanes wait
 * in a mask, which is the step's result. */
quick_handler quick_go_to;
quick_handler quick_repeat; /* goes back, for some fuel */
quick_handler quick_branch; /* goes to the target unless its uniform argument holds */
quick_handler quick_clear_mask;
quick_handler quick_split;  /* the lanes whose argument is imm go on, and only the others wait */
quick_handler quick_park;   /* all lanes join those that wait */
quick_handler quick_resume; /* those that wait go on */
quick_handler quick_barrier, quick_finish;

/* Values. */
quick_handler quick_constant;   /* imm */
quick_handler quick_read_input; /* number imm */
quick_handler quick_number_lanes;
quick_handler quick_load_argument, quick_measure_extent, quick_read_clock;
quick_handler quick_evaluate; /* any ALU operation, one lane at a time */
quick_handler quick_zero;     /* `size` bytes from `variable` on */

/* Atomics, in any space that has them. */
quick_handler quick_update, quick_compare_exchange, quick_fence;

/* Subgroups. The last three move lanes within their subgroup, whether they are on or not. */
quick_handler quick_ballot, quick_read_first, quick_shuffle;
quick_handler quick_swap_lanes;  /* from lane ^ size */
quick_handler quick_shift_lanes; /* from lane - size, or else imm */
quick_handler quick_spread_lane; /* from lane 0 */

/* Vertex and fragment shaders. A stream is imm bytes after the first. */
quick_handler quick_read_stream, quick_write_stream, quick_shuffle_quads;

/* Calls to the runtime. */
quick_handler quick_observe, quick_request_image;
quick_handler quick_print; /* the format's address is its argument */
