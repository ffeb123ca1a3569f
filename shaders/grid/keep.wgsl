// The kept copy of the cells, and the count of the work done on them.

fn keep_cells(a: u32) {
    if has_work(a) {
        kept_cells[a] = cells[a];
        if a == 0u {
            control.kept = control.clock;
        }
    }
}

fn restore_cells(a: u32) {
    if a < sizes.count {
        cells[a] = kept_cells[a];
    }
    if a == 0u {
        control.clock = control.kept;
    }
}

fn total_cell_work(thread: u32) {
    let total = merged_Work(0u, thread);
    if thread == 0u && is_running() {
        control.clock.work += total.work * sizes.cell_volume;
    }
}
