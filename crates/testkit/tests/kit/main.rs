//! The kit's own tests, and those of the lower layers that go through it.

mod catches_faults;
mod domains_and_schedulers;
mod store;
