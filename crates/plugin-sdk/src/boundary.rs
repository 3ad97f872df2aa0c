//! Turns a [`Plugin`] into the C ABI. The host cannot catch a panic, so every call does it here.

#![allow(unsafe_code)]

use std::any::Any;
use std::cell::Cell;
use std::ffi::{CString, c_char};
use std::panic::{self, AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::{ptr, slice};

use crate::plugin::Family;
use crate::{Answer, Bound, Constant, Objective, Plugin, Sample, abi};

thread_local! {
    /// Where this thread last panicked. Only the panic hook is told.
    static PANIC_PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// The body of the exported function.
pub fn entry(plugin: impl FnOnce() -> Plugin) -> *const abi::Plugin {
    static TABLE: OnceLock<AtomicPtr<abi::Plugin>> = OnceLock::new();
    let table = TABLE.get_or_init(|| {
        remember_panic_places();
        let table = catch_unwind(AssertUnwindSafe(|| table(plugin()))).unwrap_or_else(|panic| {
            abi::Plugin { error: leak_text(&describe(&*panic)), ..table(Plugin::new()) }
        });
        AtomicPtr::new(Box::into_raw(Box::new(table)))
    });
    table.load(Ordering::Relaxed)
}

/// A `cdylib` has its own copy of the standard library, so this leaves the host's hook alone.
fn remember_panic_places() {
    let previous = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let _ = PANIC_PLACE.try_with(|place| place.set(info.location().map(ToString::to_string)));
        previous(info);
    }));
}

fn describe(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    match PANIC_PLACE.take() {
        Some(place) => format!("panicked at {place}: {text}"),
        None => format!("panicked: {text}"),
    }
}

/// Leaks, since the table has to last as long as the library.
fn table(plugin: Plugin) -> abi::Plugin {
    let objectives = Vec::leak(plugin.families.into_iter().map(objective_row).collect());
    let bounds = Vec::leak(plugin.bounds.into_iter().map(bound_row).collect());
    abi::Plugin {
        abi_version: abi::VERSION,
        thread_safe: u32::from(!plugin.serial),
        size: size_of::<abi::Plugin>(),
        objectives: objectives.as_ptr(),
        objective_count: objectives.len(),
        bounds: bounds.as_ptr(),
        bound_count: bounds.len(),
        error: ptr::null(),
    }
}

fn objective_row(family: Family) -> abi::Objective {
    let param = |(name, value): &(String, f64)| abi::Param { name: leak_text(name), value: *value };
    abi::Objective {
        size: size_of::<abi::Objective>(),
        name: leak_text(&family.name),
        open: Some(open),
        params: Vec::leak(family.params.iter().map(param).collect()).as_ptr(),
        param_count: family.params.len(),
        data: Box::into_raw(Box::new(family)).cast(),
    }
}

fn bound_row((name, bound): (String, Bound)) -> abi::Bound {
    abi::Bound {
        size: size_of::<abi::Bound>(),
        name: leak_text(&name),
        constant: match bound.constant {
            Constant::Lipschitz => abi::LIPSCHITZ,
            Constant::Curvature => abi::CURVATURE,
            Constant::Smoothness => abi::SMOOTHNESS,
        },
        needs_slope: u32::from(bound.needs_slope),
        peak: Some(peak),
        at: bound.at.is_some().then_some(at),
        data: Box::into_raw(Box::new(bound)).cast(),
    }
}

fn leak_text(text: &str) -> *const c_char {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default().into_raw()
}

/// Runs the author's code, and writes its error or its panic into `call`.
#[inline]
fn guarded<T>(call: &mut abi::Call, body: impl FnOnce() -> Result<T, String>) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(answer)) => return Some(answer),
        Ok(Err(message)) => fail(call, abi::UNDEFINED, message),
        Err(panic) => crash(call, panic),
    }
    None
}

#[cold]
fn crash(call: &mut abi::Call, panic: Box<dyn Any + Send>) {
    fail(call, abi::CRASHED, describe(&*panic));
}

#[cold]
fn fail(call: &mut abi::Call, failure: u32, message: String) {
    let length = message.len().min(abi::MESSAGE_SIZE - 1);
    call.failure = failure;
    call.message[..length].copy_from_slice(&message.as_bytes()[..length]);
    call.message[length] = 0;
}

/// The author's f or f′. The guard is compiled into each one, where it mostly optimizes away.
pub(crate) trait Curve: Send + Sync {
    fn at(&self, call: &mut abi::Call, x: f64) -> f64;
}

impl<A: Answer, F: Fn(f64) -> A + Send + Sync> Curve for F {
    fn at(&self, call: &mut abi::Call, x: f64) -> f64 {
        guarded(call, || self(x).into_result()).unwrap_or(f64::NAN)
    }
}

unsafe extern "C" fn open(call: *mut abi::Call, function: *mut abi::Function) {
    // SAFETY: The host lends its two structs, with the `data` that `objective_row` gave.
    let (family, call, function) =
        unsafe { (&*(*call).data.cast::<Family>(), &mut *call, &mut *function) };
    // SAFETY: The host gives one value for each declared parameter, and never a null pointer.
    let params = unsafe { slice::from_raw_parts(call.params, family.params.len()) };
    if let Some(objective) = guarded(call, || Ok((family.make)(params))) {
        *function = abi::Function {
            size: function.size,
            value: Some(value),
            slope: objective.slope.is_some().then_some(slope),
            close: Some(close),
            ..objective.facts
        };
        call.state = Box::into_raw(Box::new(objective)).cast();
    }
}

unsafe extern "C" fn value(call: *mut abi::Call, x: f64) -> f64 {
    // SAFETY: The host lends the call in which `open` left an `Objective`.
    let (objective, call) = unsafe { (&*(*call).state.cast::<Objective>(), &mut *call) };
    objective.value.at(call, x)
}

unsafe extern "C" fn slope(call: *mut abi::Call, x: f64) -> f64 {
    // SAFETY: As in `value`.
    let (objective, call) = unsafe { (&*(*call).state.cast::<Objective>(), &mut *call) };
    objective.slope.as_ref().map_or(f64::NAN, |slope| slope.at(call, x))
}

unsafe extern "C" fn close(call: *mut abi::Call) {
    // SAFETY: As in `value`, and the host closes only once.
    let objective = unsafe { Box::from_raw((*call).state.cast::<Objective>()) };
    // The run is over, so a destructor's panic has nothing left to fail.
    let _ = catch_unwind(AssertUnwindSafe(|| drop(objective)));
}

fn sample(raw: abi::Sample) -> Sample {
    Sample::new(raw.x, raw.value).with_slope(raw.slope)
}

unsafe extern "C" fn peak(
    call: *mut abi::Call,
    constant: f64,
    left: *const abi::Sample,
    right: *const abi::Sample,
) -> abi::Peak {
    // SAFETY: The host lends the samples and the call, with the `data` that `bound_row` gave.
    let (bound, call, left, right) =
        unsafe { (&*(*call).data.cast::<Bound>(), &mut *call, sample(*left), sample(*right)) };
    let peak = guarded(call, || Ok((bound.peak)(constant, left, right)));
    let (x, height) = peak.map_or((f64::NAN, f64::NAN), |peak| (peak.x, peak.height));
    abi::Peak { x, height }
}

unsafe extern "C" fn at(
    call: *mut abi::Call,
    constant: f64,
    left: *const abi::Sample,
    right: *const abi::Sample,
    x: f64,
) -> f64 {
    // SAFETY: As in `peak`.
    let (bound, call, left, right) =
        unsafe { (&*(*call).data.cast::<Bound>(), &mut *call, sample(*left), sample(*right)) };
    let height =
        bound.at.as_ref().and_then(|at| guarded(call, || Ok(at(constant, left, right, x))));
    height.unwrap_or(f64::NAN)
}
