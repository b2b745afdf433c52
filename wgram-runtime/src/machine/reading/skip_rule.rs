//! `#![skip = rule]`. A second machine reads the rule, so that to the first, skipping stays one plain step.

use std::sync::Arc;

use super::{Goal, Task};
use crate::machine::Event;
use crate::machine::syntax_error::Diagnosis;
use crate::{Label, Machine, Stop};

impl Machine<'_> {
    /// Where the longest text ends that the rule reads from `start`.
    ///
    /// Skipping cannot fail, so a limit that is met here is kept for the next pause.
    pub(in crate::machine) fn end_of_rule(&mut self, rule: Label, start: usize) -> usize {
        if self.reader.stop.is_some() || start == self.reader.text.len() {
            return start;
        }
        let mut skipper = self.reader.skipper.take().unwrap_or_else(|| Box::new(self.sibling()));
        skipper.reader.aids = self.reader.aids;
        skipper.reader.text = Arc::clone(&self.reader.text);
        skipper.heap.clock().set_steps(self.steps());
        skipper.reader.diagnosis = self.reader.diagnosis.as_ref().map(|it| Box::new(Diagnosis::new(it.from)));
        let parameter = self.reader.task.parameter;
        let end = skipper.read_longest(Task {
            parameter,
            procedure: rule,
            start,
            goal: Goal::Longest(start),
            ..Task::default()
        });
        if let (Some(ours), Some(theirs)) = (&mut self.reader.diagnosis, skipper.reader.diagnosis.take()) {
            ours.take_message(*theirs);
        }
        self.heap.clock().set_steps(skipper.steps());
        self.reader.skipper = Some(skipper);
        end.unwrap_or_else(|stop| {
            self.reader.stop = Some(stop);
            self.alarm = 0;
            start
        })
    }

    fn read_longest(&mut self, task: Task) -> Result<usize, Stop> {
        if self.steps() >= self.limits.steps {
            return Err(Stop::Steps);
        }
        let first = self.begin(task)?;
        self.start(first, &[]);
        while !matches!(self.run()?, Event::Exhausted) {}
        match self.reader.task.goal {
            Goal::Longest(end) => Ok(end),
            Goal::Whole => unreachable!("the task is the one that was begun"),
        }
    }
}
