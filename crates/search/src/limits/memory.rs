//! How near the process is to running out of memory.
//!
//! Four things can end it: the user's limit, the machine, its control group (a container, or a job of a batch system),
//! and a limit on its address space. The last three kill it, so a reserve is kept under each.

use std::time::Duration;

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// The process is looked at this often. The system, which is dearer to ask, less often and not in a short solve.
const PROCESS_PERIOD: Duration = Duration::from_millis(4);
const SYSTEM_PERIOD: Duration = Duration::from_millis(200);
const FIRST_SYSTEM_LOOK: Duration = Duration::from_millis(20);
/// A reserve is one part in so many.
const RESERVE: u64 = 8;
/// A process that was large before its search began needs no larger reserve for that than this.
const LARGEST_STANDING_RESERVE: u64 = 256 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pressure {
    #[default]
    Low,
    /// What can be dropped should be.
    High,
    Exhausted,
}

/// Bytes of the process.
#[derive(Clone, Copy, Debug)]
pub(super) struct Usage {
    resident: u64,
    mapped: u64,
}

impl Usage {
    /// What it has now, if the system tells.
    pub(super) fn now() -> Option<Self> {
        let usage = memory_stats::memory_stats()?;
        Some(Self { resident: usage.physical_mem as u64, mapped: usage.virtual_mem as u64 })
    }

    fn against_limit(self, limit: u64) -> Pressure {
        pressure(self.resident, limit, limit / RESERVE)
    }

    /// `growth` is what the search has added.
    fn against_capacity(self, capacity: Usage, growth: u64) -> Pressure {
        let reserve = |capacity: u64| (capacity / RESERVE).min(LARGEST_STANDING_RESERVE);
        let of_resident = reserve(capacity.resident).max(growth / RESERVE);
        // A vector that doubles maps as much again at once, and all the growth may be one vector.
        let of_mapped = reserve(capacity.mapped) + growth;
        let resident = pressure(self.resident + of_resident, capacity.resident, of_resident);
        resident.max(pressure(self.mapped + of_mapped, capacity.mapped, of_mapped / 2))
    }
}

/// The pressure is high within `warning` of the limit.
fn pressure(used: u64, limit: u64, warning: u64) -> Pressure {
    if used >= limit {
        Pressure::Exhausted
    } else if limit - used <= warning {
        Pressure::High
    } else {
        Pressure::Low
    }
}

/// The bytes that the machine and the control group have left, if the system tells.
fn free_bytes() -> Option<u64> {
    let (mut system, process) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
    system.refresh_memory();
    let nothing = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[process]), false, nothing);
    // The group's own count of free memory leaves out the file cache, which is given back on demand.
    let group = system.process(process).and_then(|process| process.cgroup_limits());
    let group = group.filter(|group| group.total_memory < system.total_memory());
    let in_group = group.map_or(u64::MAX, |group| group.total_memory.saturating_sub(group.rss));
    (system.total_memory() > 0).then(|| in_group.min(system.available_memory() + system.free_swap()))
}

#[cfg(unix)]
fn address_space() -> u64 {
    let limits = [rlimit::Resource::AS, rlimit::Resource::DATA].map(|resource| resource.get_soft());
    limits.into_iter().flatten().min().unwrap_or(u64::MAX)
}

#[cfg(not(unix))]
fn address_space() -> u64 {
    u64::MAX
}

/// The most that a process with this `usage` can have.
fn capacity(usage: Usage) -> Usage {
    let resident = free_bytes().map_or(u64::MAX, |free| usage.resident + free);
    // A limit that is already exceeded does not count all that is mapped.
    let mapped = Some(address_space()).filter(|&limit| limit >= usage.mapped).unwrap_or(u64::MAX);
    Usage { resident, mapped }
}

/// Follows the pressure during one search. Its times count from the start of that.
#[derive(Debug)]
pub(super) struct Gauge {
    limit: Option<u64>,
    next_look: Duration,
    next_system_look: Duration,
    /// The resident bytes at the first look.
    baseline: Option<u64>,
    capacity: Usage,
    pressure: Pressure,
}

impl Gauge {
    pub(super) fn new(limit: Option<u64>) -> Self {
        Self {
            limit,
            next_look: if limit.is_some() { Duration::ZERO } else { PROCESS_PERIOD },
            next_system_look: FIRST_SYSTEM_LOOK,
            baseline: None,
            capacity: Usage { resident: u64::MAX, mapped: u64::MAX },
            pressure: Pressure::Low,
        }
    }

    #[cfg(test)]
    pub(super) fn stuck_at(pressure: Pressure) -> Self {
        Self { pressure, next_look: Duration::MAX, ..Self::new(None) }
    }

    /// Once memory is exhausted, it counts as that for good.
    pub(super) fn read(&mut self, now: Duration) -> Pressure {
        if now < self.next_look || self.pressure == Pressure::Exhausted {
            return self.pressure;
        }
        self.next_look = now + PROCESS_PERIOD;
        let Some(usage) = Usage::now() else { return self.pressure };
        if now >= self.next_system_look {
            self.capacity = capacity(usage);
            self.next_system_look = now + SYSTEM_PERIOD;
        }
        let growth = usage.resident.saturating_sub(*self.baseline.get_or_insert(usage.resident));
        let of_limit = self.limit.map_or(Pressure::Low, |limit| usage.against_limit(limit));
        self.pressure = of_limit.max(usage.against_capacity(self.capacity, growth));
        self.pressure
    }
}

#[cfg(test)]
mod tests {
    use super::Pressure::{Exhausted, High, Low};
    use super::*;

    const MB: u64 = 1 << 20;

    fn megabytes(resident: u64, mapped: u64) -> Usage {
        Usage { resident: resident * MB, mapped: mapped * MB }
    }

    #[test]
    fn a_search_stops_short_of_its_container() {
        let container = Usage { resident: 800 * MB, mapped: u64::MAX };
        let at = |resident| megabytes(resident, 2 * resident).against_capacity(container, resident * MB);
        assert_eq!([10, 590, 610, 690, 700].map(at), [Low, Low, High, High, Exhausted]);
    }

    #[test]
    fn a_large_process_may_still_solve_a_small_model() {
        assert_eq!(megabytes(20_000, 30_000).against_capacity(megabytes(21_000, 31_000), 50 * MB), Low);
    }

    #[test]
    fn room_is_kept_in_the_address_space_for_a_vector_to_double() {
        let limited = Usage { resident: u64::MAX, mapped: 4096 * MB };
        let at = |size| megabytes(size, size).against_capacity(limited, size * MB);
        assert_eq!([1024, 2048].map(at), [Low, Exhausted]);
    }

    #[test]
    fn this_system_tells_a_capacity() {
        let usage = Usage::now().unwrap();
        assert!((usage.resident..u64::MAX).contains(&capacity(usage).resident));
    }
}
