//! How near the process is to running out of memory.
//!
//! Four things can end it: the user's limit, the machine, its control group (a container, or a job of a batch system),
//! and a limit on its address space. The last three kill it, so a reserve is kept under each.

use std::time::Duration;

use smart_default::SmartDefault;
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// The process is looked at this often. The system, which is dearer to ask, less often and not in a short solve.
const PROCESS_PERIOD: Duration = Duration::from_millis(4);
const SYSTEM_PERIOD: Duration = Duration::from_millis(200);
const FIRST_SYSTEM_LOOK: Duration = Duration::from_millis(20);
/// A reserve is one part in so many.
const RESERVE: u64 = 8;
/// A process that was large before its search began needs no larger reserve for that than this.
const LARGEST_STANDING_RESERVE: u64 = 256 << 20;
const SMALL_REQUEST: u64 = 32 << 20;
/// A table that doubles asks for this many times what it added when it last did.
const REQUEST_PER_JUMP: u64 = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pressure {
    #[default]
    Low,
    /// What can be dropped should be.
    High,
    Exhausted,
}

/// The bytes of the process that are in physical memory, if the system tells.
pub(crate) fn resident_bytes() -> Option<u64> {
    memory_stats::memory_stats().map(|usage| usage.physical_mem as u64)
}

fn standing_reserve(capacity: u64) -> u64 {
    (capacity / RESERVE).min(LARGEST_STANDING_RESERVE)
}

/// `growth` is what the search has added to the `resident` bytes.
fn against_capacity(resident: u64, capacity: u64, growth: u64) -> Pressure {
    let reserve = standing_reserve(capacity).max(growth / RESERVE);
    pressure(resident + reserve, capacity, reserve)
}

/// Bytes of address space: all that is mapped, and the part that can be written.
#[derive(Clone, Copy, Debug)]
struct Space {
    mapped: u64,
    data: u64,
}

impl Space {
    /// `request` is the most that one allocation may soon ask for.
    fn against(self, limits: Space, request: u64) -> Pressure {
        let limit = limits.mapped.min(limits.data);
        let of_data = pressure(self.data + standing_reserve(limit) + request, limit, standing_reserve(limit));
        // The allocator maps room for each thread in advance, from which it serves the smaller requests.
        let fits = request <= SMALL_REQUEST || self.mapped + request < limits.mapped;
        if fits { of_data } else { Pressure::Exhausted }
    }
}

#[cfg(target_os = "linux")]
impl Space {
    fn used() -> Option<Self> {
        let (pages, size) = (procfs::process::Process::myself().ok()?.statm().ok()?, procfs::page_size());
        Some(Self { mapped: pages.size * size, data: pages.data * size })
    }

    /// There are none unless one is finite.
    fn limits() -> Option<Self> {
        let limits = procfs::process::Process::myself().ok()?.limits().ok()?;
        let [mapped, data] = [limits.max_address_space, limits.max_data_size].map(|limit| match limit.soft_limit {
            procfs::process::LimitValue::Value(bytes) => bytes,
            procfs::process::LimitValue::Unlimited => u64::MAX,
        });
        (mapped.min(data) < u64::MAX).then_some(Self { mapped, data })
    }
}

#[cfg(not(target_os = "linux"))]
impl Space {
    fn used() -> Option<Self> {
        None
    }

    fn limits() -> Option<Self> {
        None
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

/// Follows the pressure during one search. Its times count from the start of that.
#[derive(Debug, SmartDefault)]
pub(super) struct Gauge {
    limit: Option<u64>,
    next_look: Duration,
    #[default(FIRST_SYSTEM_LOOK)]
    next_system_look: Duration,
    /// The resident bytes at the first look.
    baseline: Option<u64>,
    /// The most resident bytes that the system can give.
    #[default(u64::MAX)]
    capacity: u64,
    space_limits: Option<Space>,
    /// The data at the last look, and the most that it has grown between two.
    data: Option<u64>,
    largest_jump: u64,
    pressure: Pressure,
}

impl Gauge {
    pub(super) fn new(limit: Option<u64>) -> Self {
        Self { limit, next_look: if limit.is_some() { Duration::ZERO } else { PROCESS_PERIOD }, ..Self::default() }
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
        let Some(resident) = resident_bytes() else { return self.pressure };
        if self.baseline.is_none() {
            self.space_limits = Space::limits();
        }
        if now >= self.next_system_look {
            self.capacity = free_bytes().map_or(u64::MAX, |free| resident + free);
            self.next_system_look = now + SYSTEM_PERIOD;
        }
        let growth = resident.saturating_sub(*self.baseline.get_or_insert(resident));
        let of_limit = self.limit.map_or(Pressure::Low, |limit| pressure(resident, limit, limit / RESERVE));
        self.pressure = of_limit.max(against_capacity(resident, self.capacity, growth)).max(self.read_space(growth));
        self.pressure
    }

    fn read_space(&mut self, growth: u64) -> Pressure {
        let Some(limits) = self.space_limits else { return Pressure::Low };
        let Some(used) = Space::used() else { return Pressure::Low };
        if let Some(earlier) = self.data.replace(used.data) {
            self.largest_jump = self.largest_jump.max(used.data.saturating_sub(earlier));
        }
        used.against(limits, growth.min(REQUEST_PER_JUMP * self.largest_jump))
    }
}

#[cfg(test)]
mod tests {
    use super::Pressure::{Exhausted, High, Low};
    use super::*;

    const MB: u64 = 1 << 20;

    #[test]
    fn a_search_stops_short_of_its_container() {
        let at = |resident| against_capacity(resident * MB, 800 * MB, resident * MB);
        assert_eq!([10, 590, 610, 690, 700].map(at), [Low, Low, High, High, Exhausted]);
    }

    #[test]
    fn a_large_process_may_still_solve_a_small_model() {
        assert_eq!(against_capacity(20_000 * MB, 21_000 * MB, 50 * MB), Low);
    }

    #[test]
    fn room_is_kept_in_the_address_space_for_a_vector_to_double() {
        let limits = Space { mapped: 4096 * MB, data: u64::MAX };
        let at = |size| Space { mapped: size * MB, data: size * MB }.against(limits, size * MB);
        assert_eq!([1024, 2048].map(at), [Low, Exhausted]);
    }

    #[test]
    fn room_that_threads_have_only_mapped_is_not_used_up() {
        let used = Space { mapped: 295 * MB, data: 90 * MB };
        for limits in [Space { mapped: 300 * MB, data: u64::MAX }, Space { mapped: u64::MAX, data: 250 * MB }] {
            assert_eq!(used.against(limits, 5 * MB), Low);
        }
    }

    #[test]
    fn this_system_tells_what_is_used_and_what_is_free() {
        assert!(resident_bytes() > Some(0) && free_bytes() > Some(0));
    }
}
