//! Filters allocate nothing once the search's own stacks have grown.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use smart_table_core::prelude::*;

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: it passes every request on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn ten_times_the_nodes_take_no_more_allocations() {
    for step in [1, 1000] {
        for algorithm in [Algorithm::SmartStr2, Algorithm::CompactTable] {
            let mut model = Model::new();
            let x = model.ints(30, (0..6).map(|v| v * step).collect::<Vec<i64>>());
            for four in x.windows(4) {
                let (a, b, c, d) = (four[0], four[1], four[2], four[3]);
                let table = smart_table! {
                    | a   | b      | c      | d         |
                    | < b | != c   | == d   | != 0      |
                    | > b | *      | step   | *         |
                    | 0   | == d   | <= d   | >= step   |
                    | *   | != 0   | *      | > a       |
                };
                model.post(table.algorithm(algorithm)).unwrap();
            }
            let allocations = |nodes| {
                let before = ALLOCATIONS.get();
                let search = model.search().variable_order(VariableOrder::Input);
                assert_eq!(search.node_limit(nodes).count().status(), Status::Stopped);
                ALLOCATIONS.get() - before
            };
            let (short, long) = (allocations(1_000), allocations(10_000));
            assert!(
                long <= short + 30,
                "{algorithm:?}, step {step}: {short}, then {long}"
            );
        }
    }
}

decision_table! {
    #[hit(collect)]
    fn perks(tier: &str, years: u32) -> u32 {
        | tier   | years | out perk |
        | "gold" | *     | 1        |
        | *      | > 2   | 2        |
        | *      | *     | 4        |
    }
}

#[test]
fn a_decision_table_allocates_nothing() {
    let before = ALLOCATIONS.get();
    let sums: [u32; 2] = [perks("gold", 3).sum(), perks("größer", 0).sum()];
    assert_eq!((sums, ALLOCATIONS.get()), ([7, 4], before));
}
