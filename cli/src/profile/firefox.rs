//! The Firefox Profiler's processed format. Its time axis is the run's processor time.

use std::collections::HashMap;
use std::time::{Duration, SystemTime};

use fxprof_processed_profile::{
    self as firefox, CategoryColor, Frame, FrameFlags, FrameInfo, SamplingInterval, Timestamp, WeightType,
};
use tain_runtime::internal::profile::{Kind, Profile};

pub fn render(profile: &Profile, title: &str) -> serde_json::Result<String> {
    let mut out = firefox::Profile::new(title, SystemTime::now().into(), SamplingInterval::from_millis(1));
    let at = |seconds: f64| Timestamp::from_millis_since_reference(seconds * 1e3);
    let process = out.add_process("tain", std::process::id(), at(0.0));
    let thread = out.add_thread(process, std::process::id(), at(0.0), true);
    out.set_thread_name(thread, title);
    out.set_thread_samples_weight_type(thread, WeightType::TracingMs);
    out.set_symbolicated(true);

    let (mut categories, mut frames, mut stacks) = (HashMap::new(), Vec::new(), Vec::new());
    for row in &profile.rows {
        let category =
            *categories.entry(row.kind).or_insert_with(|| out.add_category(row.kind.name(), color(row.kind)));
        let place = row.place.map(|place| format!(" ({})", profile.place_text(place))).unwrap_or_default();
        let frame = Frame::Label(out.intern_string(&format!("{}{place}", row.name)));
        frames.push(
            out.intern_frame(thread, FrameInfo { frame, category_pair: category.into(), flags: FrameFlags::empty() }),
        );
    }
    for stack in &profile.stacks {
        stacks.push(out.intern_stack(thread, stack.parent.map(|parent| stacks[parent]), frames[stack.row]));
    }
    let mut now = 0.0;
    for sample in &profile.samples {
        // Weights are whole milliseconds, so it is the running total that is rounded.
        let weight = ((now + sample.seconds) * 1e3).round() - (now * 1e3_f64).round();
        let used = Duration::from_secs_f64(sample.seconds).into();
        out.add_sample(thread, at(now), Some(stacks[sample.stack]), used, weight as i32);
        now += sample.seconds;
    }
    serde_json::to_string(&out)
}

fn color(kind: Kind) -> CategoryColor {
    match kind {
        Kind::Predicate => CategoryColor::Yellow,
        Kind::Library => CategoryColor::Green,
        Kind::Builtin => CategoryColor::Blue,
        Kind::SolveRule | Kind::Principle | Kind::Reflective | Kind::Waking => CategoryColor::Purple,
        Kind::System => CategoryColor::Gray,
    }
}
