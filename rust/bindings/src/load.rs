//! The load generator. It has its own thread, so drawing a progress bar never delays a message.

use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use locates_load::{Control, Error, Flow, Length, Pace, Plan, Tally};
use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(locates._core, LoadError, PyException);

#[derive(IntoPyObject)]
struct Measured {
    messages: u64,
    replies: u64,
    seconds: f64,
    busy_seconds: f64,
    latency_ns: Vec<u64>,
    lag_p99_ns: u64,
    held_back: u64,
}

#[pyclass(frozen, module = "locates._core")]
pub struct Load {
    control: Arc<Control>,
    outcome: Mutex<Receiver<Result<Tally, Error>>>,
    replies_each: u64,
}

fn duration(seconds: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(seconds).map_err(|error| PyValueError::new_err(error.to_string()))
}

#[pymethods]
impl Load {
    #[new]
    #[pyo3(signature = (
        *, address, senders, target, account, user, password, symbols, flow, list_size,
        in_flight, rate, messages, seconds
    ))]
    #[expect(clippy::too_many_arguments, reason = "Python passes them by name")]
    fn new(
        address: (String, u16),
        senders: Vec<String>,
        target: String,
        account: String,
        user: String,
        password: Vec<u8>,
        symbols: Vec<String>,
        flow: &str,
        list_size: NonZeroUsize,
        in_flight: usize,
        rate: Option<f64>,
        messages: Option<u64>,
        seconds: f64,
    ) -> PyResult<Self> {
        let flow = match flow {
            "single" => Flow::Single,
            "list" => Flow::List(list_size),
            "quote" => Flow::Quote(list_size),
            "ioc" => Flow::Ioc,
            _ => return Err(PyValueError::new_err("unknown flow")),
        };
        let pace = rate.map_or(Pace::Closed { in_flight }, |rate| Pace::Open { rate });
        let length = messages.map_or(Length::Time(duration(seconds)?), Length::Messages);
        let plan =
            Plan { address, senders, target, account, user, password, symbols, flow, pace, length };

        let (control, (finish, outcome)) = (Arc::<Control>::default(), mpsc::channel());
        let shared = Arc::clone(&control);
        thread::Builder::new().name("load".into()).spawn(move || {
            // After a stop, nobody may be waiting.
            let _ = finish.send(locates_load::run(&plan, &shared));
        })?;
        Ok(Load { control, outcome: Mutex::new(outcome), replies_each: flow.replies() as u64 })
    }

    #[getter]
    fn progress(&self) -> (f64, u64) {
        self.control.progress()
    }

    fn wait(&self, py: Python, seconds: f64, quantiles: Vec<f64>) -> PyResult<Option<Measured>> {
        let timeout = duration(seconds)?;
        let wait =
            || self.outcome.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(timeout);
        let tally = match py.detach(wait) {
            Ok(outcome) => outcome.map_err(|error| LoadError::new_err(error.to_string()))?,
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(LoadError::new_err("the run is over"));
            }
        };
        Ok(Some(Measured {
            messages: tally.messages(),
            replies: tally.messages() * self.replies_each,
            seconds: tally.elapsed().as_secs_f64(),
            busy_seconds: tally.busy.as_secs_f64(),
            latency_ns: quantiles.into_iter().map(|it| tally.latency_nanos(it)).collect(),
            lag_p99_ns: tally.lag_nanos(0.99),
            held_back: tally.held_back,
        }))
    }

    fn stop(&self) {
        self.control.stop();
    }
}
