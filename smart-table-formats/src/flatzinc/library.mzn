% The solver library of smart-table. A line that starts with three percent signs begins a file.
%
% MiniZinc looks here first for the file of a global constraint, and so calls one of our predicates
% where it would have decomposed. A reified global keeps MiniZinc's own decomposition, except a table.

%%% smart_table.mzn
% FlatZinc counts every array from 1, so `first` is the index that the model gave its first item.

% The rows stand one after another.
predicate smart_table_table(array[int] of var int: x, array[int] of int: rows);
predicate smart_table_table_reif(array[int] of var int: x, array[int] of int: rows, var bool: holds);

% The result is the value of the first test that holds, or the last value, which has no test.
predicate smart_table_if_then_else(array[int] of var bool: tests, array[int] of var int: values, var int: result);

predicate smart_table_all_different(array[int] of var int: x, set of int: except);
predicate smart_table_circuit(array[int] of var int: next, int: first);
predicate smart_table_subcircuit(array[int] of var int: next, int: first);
predicate smart_table_inverse(array[int] of var int: there, int: there_first, array[int] of var int: back, int: back_first);
predicate smart_table_cardinality(array[int] of var int: x, array[int] of int: values, array[int] of var int: counts);
predicate smart_table_cardinality_between(array[int] of var int: x, array[int] of int: values, array[int] of int: least, array[int] of int: most);
predicate smart_table_bin_packing(array[int] of var int: bins, array[int] of int: sizes, array[int] of var int: loads, int: first);
predicate smart_table_n_values(array[int] of var int: x, var int: total);
predicate smart_table_precedence(array[int] of var int: x, array[int] of int: values);
predicate smart_table_lex_less(array[int] of var int: x, array[int] of var int: y);
predicate smart_table_lex_less_eq(array[int] of var int: x, array[int] of var int: y);
predicate smart_table_maximum_arg(array[int] of var int: x, int: first, var int: index);
predicate smart_table_minimum_arg(array[int] of var int: x, int: first, var int: index);

% The states count from 1, and `next` has a cell for each state and symbol. 0 is failure.
predicate smart_table_regular(array[int] of var int: x, set of int: symbols, array[int] of int: next, int: start, set of int: finals);
predicate smart_table_regular_nfa(array[int] of var int: x, set of int: symbols, array[int] of set of int: next, int: start, set of int: finals);

% The arcs of a diagram whose paths lead from node 1 to node 0.
predicate smart_table_mdd(array[int] of var int: x, array[int] of int: sources, array[int] of set of int: labels, array[int] of int: targets);

predicate smart_table_cumulative(array[int] of var int: starts, array[int] of var int: lengths, array[int] of var int: heights, array[int] of var bool: presences, var int: capacity);

% Each box has one presence, and a start and a length for each axis. If it is strict, a box with a
% length of 0 may not lie inside another either.
predicate smart_table_no_overlap(array[int] of var int: starts, array[int] of var int: lengths, array[int] of var bool: presences, bool: is_strict);

function int: smart_table_first(set of int: indexes) = if card(indexes) = 0 then 1 else min(indexes) endif;
function array[int] of bool: smart_table_always(int: size) = [true | i in 1..size];
function array[int] of var int: smart_table_pairs(array[int] of var int: x, array[int] of var int: y) =
    [if axis = 1 then x[i] else y[i] endif | i in index_set(x), axis in 1..2];

%%% redefinitions.mzn
include "nosets.mzn";
include "smart_table.mzn";

predicate array_bool_xor_reif(array[int] of var bool: x, var bool: holds);

%%% redefinitions-2.0.mzn
predicate bool_clause_reif(array[int] of var bool: positive, array[int] of var bool: negative, var bool: holds);
predicate array_int_maximum(var int: result, array[int] of var int: x);
predicate array_int_minimum(var int: result, array[int] of var int: x);
% MiniZinc needs these two declared. The solver then refuses their variables by name.
predicate array_float_maximum(var float: result, array[int] of var float: x);
predicate array_float_minimum(var float: result, array[int] of var float: x);

%%% redefinitions-2.2.1.mzn
predicate int_pow_fixed(var int: base, int: exponent, var int: result);

%%% fzn_if_then_else_int.mzn
predicate fzn_if_then_else_int(array[int] of var bool: tests, array[int] of int: values, var int: result) =
    fzn_if_then_else_var_int(tests, values, result);

%%% fzn_if_then_else_var_int.mzn
predicate fzn_if_then_else_var_int(array[int] of var bool: tests, array[int] of var int: values, var int: result) =
    let { int: last = max(index_set(tests)) } in
    if lb(bool2int(tests[last])) = 1 then
        smart_table_if_then_else([tests[i] | i in index_set(tests) where i < last], values, result)
    else
        smart_table_if_then_else(tests, values ++ [result], result)
    endif;

%%% fzn_table_int.mzn
predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: rows) =
    if length(x) = 0 then true else smart_table_table(x, array1d(rows)) endif;

%%% fzn_table_int_reif.mzn
predicate fzn_table_int_reif(array[int] of var int: x, array[int, int] of int: rows, var bool: holds) =
    if length(x) = 0 then holds else smart_table_table_reif(x, array1d(rows), holds) endif;

%%% fzn_table_bool.mzn
include "fzn_table_int.mzn";
predicate fzn_table_bool(array[int] of var bool: x, array[int, int] of bool: rows) =
    fzn_table_int(x, rows);

%%% fzn_table_bool_reif.mzn
include "fzn_table_int_reif.mzn";
predicate fzn_table_bool_reif(array[int] of var bool: x, array[int, int] of bool: rows, var bool: holds) =
    fzn_table_int_reif(x, rows, holds);

%%% fzn_all_different_int.mzn
predicate fzn_all_different_int(array[int] of var int: x) = smart_table_all_different(x, {});

%%% fzn_alldifferent_except.mzn
predicate fzn_alldifferent_except(array[int] of var int: x, set of int: except) = smart_table_all_different(x, except);

%%% fzn_alldifferent_except_0.mzn
predicate fzn_alldifferent_except_0(array[int] of var int: x) = smart_table_all_different(x, {0});

%%% fzn_circuit.mzn
predicate fzn_circuit(array[int] of var int: next) = smart_table_circuit(next, smart_table_first(index_set(next)));

%%% fzn_subcircuit.mzn
predicate fzn_subcircuit(array[int] of var int: next) = smart_table_subcircuit(next, smart_table_first(index_set(next)));

%%% fzn_inverse.mzn
predicate fzn_inverse(array[int] of var int: there, array[int] of var int: back) =
    smart_table_inverse(there, smart_table_first(index_set(there)), back, smart_table_first(index_set(back)));

%%% fzn_global_cardinality.mzn
predicate fzn_global_cardinality(array[int] of var int: x, array[int] of int: values, array[int] of var int: counts) =
    smart_table_cardinality(x, values, counts) /\
    % MiniZinc bounds the sum of the counts, which says more only if a value is listed twice.
    if card(array2set(values)) = length(values) then true else sum(counts) <= length(x) endif;

%%% fzn_global_cardinality_low_up.mzn
predicate fzn_global_cardinality_low_up(array[int] of var int: x, array[int] of int: values, array[int] of int: least, array[int] of int: most) =
    smart_table_cardinality_between(x, values, least, most);

%%% fzn_bin_packing_load.mzn
predicate fzn_bin_packing_load(array[int] of var int: loads, array[int] of var int: bins, array[int] of int: sizes) =
    smart_table_bin_packing(bins, sizes, loads, smart_table_first(index_set(loads)));

%%% fzn_bin_packing_capa.mzn
predicate fzn_bin_packing_capa(array[int] of int: capacities, array[int] of var int: bins, array[int] of int: sizes) =
    smart_table_bin_packing(bins, sizes, [let { var 0..capacity: load } in load | capacity in capacities], smart_table_first(index_set(capacities)));

%%% fzn_bin_packing.mzn
predicate fzn_bin_packing(int: capacity, array[int] of var int: bins, array[int] of int: sizes) =
    if length(bins) = 0 then true else
        let { array[lb_array(bins)..ub_array(bins)] of var 0..capacity: loads } in
        smart_table_bin_packing(bins, sizes, loads, lb_array(bins))
    endif;

%%% fzn_nvalue.mzn
predicate fzn_nvalue(var int: total, array[int] of var int: x) = smart_table_n_values(x, total);

%%% fzn_value_precede_int.mzn
predicate fzn_value_precede_int(int: earlier, int: later, array[int] of var int: x) =
    if earlier = later then forall(item in x)(item != later) else smart_table_precedence(x, [earlier, later]) endif;

%%% fzn_value_precede_chain_int.mzn
include "fzn_value_precede_int.mzn";
predicate fzn_value_precede_chain_int(array[int] of int: values, array[int] of var int: x) =
    if card(array2set(values)) = length(values) then
        smart_table_precedence(x, values)
    else
        forall(i in index_set(values) where i + 1 in index_set(values))(fzn_value_precede_int(values[i], values[i + 1], x))
    endif;

%%% fzn_seq_precede_chain_int.mzn
% No more values can occur than there are variables.
predicate fzn_seq_precede_chain_int(array[int] of var int: x) =
    if length(x) = 0 then true else
        let { int: last = if forall(item in x)(has_bounds(item)) then min(length(x), ub_array(x)) else length(x) endif } in
        forall(item in x)(item <= last) /\ smart_table_precedence(x, [value | value in 1..last])
    endif;

%%% fzn_lex_less_int.mzn
predicate fzn_lex_less_int(array[int] of var int: x, array[int] of var int: y) = smart_table_lex_less(x, y);

%%% fzn_lex_less_bool.mzn
predicate fzn_lex_less_bool(array[int] of var bool: x, array[int] of var bool: y) = smart_table_lex_less(x, y);

%%% fzn_lex_lesseq_int.mzn
predicate fzn_lex_lesseq_int(array[int] of var int: x, array[int] of var int: y) = smart_table_lex_less_eq(x, y);

%%% fzn_lex_lesseq_bool.mzn
predicate fzn_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y) = smart_table_lex_less_eq(x, y);

%%% fzn_arg_max_int.mzn
predicate fzn_maximum_arg_int(array[int] of var int: x, var int: index) =
    smart_table_maximum_arg(x, smart_table_first(index_set(x)), index);

%%% fzn_arg_min_int.mzn
predicate fzn_minimum_arg_int(array[int] of var int: x, var int: index) =
    smart_table_minimum_arg(x, smart_table_first(index_set(x)), index);

%%% fzn_arg_max_bool.mzn
predicate fzn_maximum_arg_bool(array[int] of var bool: x, var int: index) =
    smart_table_maximum_arg(x, smart_table_first(index_set(x)), index);

%%% fzn_arg_min_bool.mzn
predicate fzn_minimum_arg_bool(array[int] of var bool: x, var int: index) =
    smart_table_minimum_arg(x, smart_table_first(index_set(x)), index);

%%% fzn_regular.mzn
predicate fzn_regular(array[int] of var int: x, int: states, int: symbols, array[int, int] of int: next, int: start, set of int: finals) =
    smart_table_regular(x, 1..symbols, array1d(next), start, finals);

%%% fzn_regular_set.mzn
predicate fzn_regular_set(array[int] of var int: x, int: states, set of int: symbols, array[int, int] of int: next, int: start, set of int: finals) =
    smart_table_regular(x, symbols, array1d(next), start, finals);

%%% fzn_regular_nfa.mzn
predicate fzn_regular_nfa(array[int] of var int: x, int: states, int: symbols, array[int, int] of set of int: next, int: start, set of int: finals) =
    smart_table_regular_nfa(x, 1..symbols, array1d(next), start, finals);

%%% fzn_mdd.mzn
predicate fzn_mdd(array[int] of var int: x, int: nodes, array[int] of int: levels, int: arcs, array[int] of int: sources, array[int] of set of int: labels, array[int] of int: targets) =
    smart_table_mdd(x, sources, labels, targets);

%%% fzn_mdd_nondet.mzn
predicate fzn_mdd_nondet(array[int] of var int: x, int: nodes, array[int] of int: levels, int: arcs, array[int] of int: sources, array[int] of set of int: labels, array[int] of int: targets) =
    smart_table_mdd(x, sources, labels, targets);

%%% fzn_cumulative.mzn
predicate fzn_cumulative(array[int] of var int: starts, array[int] of var int: lengths, array[int] of var int: heights, var int: capacity) =
    smart_table_cumulative(starts, lengths, heights, smart_table_always(length(starts)), capacity);

%%% fzn_cumulative_opt.mzn
predicate fzn_cumulative_opt(array[int] of var opt int: starts, array[int] of var int: lengths, array[int] of var int: heights, var int: capacity) =
    smart_table_cumulative([deopt(start) | start in starts], lengths, heights, [occurs(start) | start in starts], capacity);

%%% fzn_disjunctive.mzn
predicate fzn_disjunctive(array[int] of var int: starts, array[int] of var int: lengths) =
    forall(own in lengths)(own >= 0) /\ smart_table_no_overlap(starts, lengths, smart_table_always(length(starts)), false);

%%% fzn_disjunctive_strict.mzn
predicate fzn_disjunctive_strict(array[int] of var int: starts, array[int] of var int: lengths) =
    forall(own in lengths)(own >= 0) /\ smart_table_no_overlap(starts, lengths, smart_table_always(length(starts)), true);

%%% fzn_disjunctive_opt.mzn
predicate fzn_disjunctive_opt(array[int] of var opt int: starts, array[int] of var int: lengths) =
    smart_table_no_overlap([deopt(start) | start in starts], lengths, [occurs(start) | start in starts], false);

%%% fzn_disjunctive_strict_opt.mzn
predicate fzn_disjunctive_strict_opt(array[int] of var opt int: starts, array[int] of var int: lengths) =
    smart_table_no_overlap([deopt(start) | start in starts], lengths, [occurs(start) | start in starts], true);

%%% fzn_alternative.mzn
% Only one option occurs, so equations say what MiniZinc's minimum and maximum over all of them do.
predicate fzn_alternative(var opt int: start, var int: duration, array[int] of var opt int: starts, array[int] of var int: durations) =
    sum(option in starts)(occurs(option)) = occurs(start) /\ (occurs(start) \/ duration = 0) /\
    forall(i in index_set(starts))(occurs(starts[i]) -> deopt(starts[i]) = deopt(start) /\ durations[i] = duration);

%%% fzn_diffn.mzn
predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: widths, array[int] of var int: heights) =
    smart_table_no_overlap(smart_table_pairs(x, y), smart_table_pairs(widths, heights), smart_table_always(length(x)), true);

%%% fzn_diffn_nonstrict.mzn
predicate fzn_diffn_nonstrict(array[int] of var int: x, array[int] of var int: y, array[int] of var int: widths, array[int] of var int: heights) =
    smart_table_no_overlap(smart_table_pairs(x, y), smart_table_pairs(widths, heights), smart_table_always(length(x)), false);

%%% fzn_diffn_k.mzn
predicate fzn_diffn_k(array[int, int] of var int: starts, array[int, int] of var int: lengths) =
    smart_table_no_overlap(array1d(starts), array1d(lengths), smart_table_always(card(index_set_1of2(starts))), true);

%%% fzn_diffn_nonstrict_k.mzn
predicate fzn_diffn_nonstrict_k(array[int, int] of var int: starts, array[int, int] of var int: lengths) =
    smart_table_no_overlap(array1d(starts), array1d(lengths), smart_table_always(card(index_set_1of2(starts))), false);
