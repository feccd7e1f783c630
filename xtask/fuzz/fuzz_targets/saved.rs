//! Any bytes are either refused with an error, or loaded, saved again, lowered and searched for a moment.
#![no_main]

use std::time::Duration;

use conche::{Limits, Model, Options, Solution};
use serde_json::Value;

const EDGES: [i64; 10] = [0, 1, -1, 2, 1 << 20, 1 << 32, 1 << 50, conche::MAX_VALUE, -conche::MAX_VALUE, i64::MIN];

/// The pointer to each number and each list within `value`.
fn places(value: &Value, pointer: String, found: &mut Vec<String>) {
    match value {
        Value::Object(fields) => fields.iter().for_each(|(key, it)| places(it, format!("{pointer}/{key}"), found)),
        Value::Array(items) => (0..).zip(items).for_each(|(key, it)| places(it, format!("{pointer}/{key}"), found)),
        _ => {}
    }
    found.extend((value.is_number() || value.is_array() || value.is_boolean()).then_some(pointer));
}

/// The text with one value changed, if it is JSON.
fn edited(bytes: &[u8], seed: usize) -> Option<Vec<u8>> {
    let (mut document, mut pointers) = (serde_json::from_slice(bytes).ok()?, Vec::new());
    places(&document, String::new(), &mut pointers);
    let (way, pick, place) = (seed % 3, seed / 3 % 20, (seed / 60).checked_rem(pointers.len())?);
    match document.pointer_mut(&pointers[place])? {
        Value::Array(items) if way == 0 => items.truncate(items.len().saturating_sub(1 + pick / 10)),
        Value::Array(items) if way == 1 => items.push(items.get(pick.checked_rem(items.len())?)?.clone()),
        Value::Array(items) => items.reverse(),
        Value::Bool(flag) => *flag ^= true,
        number if way == 0 => *number = EDGES[pick % EDGES.len()].into(),
        number => *number = (pick as i64 - 5).into(),
    }
    serde_json::to_vec(&document).ok()
}

// Few changes of bytes leave JSON, so most changes are made to its values.
libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    match edited(&bytes[..size], seed as usize / 4).filter(|text| !seed.is_multiple_of(4) && text.len() <= most) {
        Some(text) => {
            bytes[..text.len()].copy_from_slice(&text);
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(bytes, size, most),
    }
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(model) = Model::from_json(bytes) else {
        let mut model = Model::new();
        let _ = (model.int("x", 0..=9), model.set("s", 1..=3), model.real("r", 0.0..=1.0));
        if let Ok(solution) = Solution::from_json(bytes, &model) {
            let _ = (solution.to_string(), solution.to_json());
        }
        return;
    };
    let text = model.to_json().expect("what was loaded can be saved");
    Model::from_json(text).expect("and loaded again");
    let limits = Limits::new().nodes(100).time(Duration::from_millis(10));
    if let Ok(solver) = model.solver_with(Options::new().limits(limits)) {
        for solution in solver.into_solutions().take(2) {
            Solution::from_json(solution.to_json().unwrap(), &model).expect("a solution suits its model");
        }
    }
});
