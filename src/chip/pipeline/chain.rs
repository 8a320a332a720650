//! What a list of stages expands to.

/// Declares a struct of stages, each feeding the next that the chip has, with units beside them that have no FIFO.
macro_rules! chain {
    (
        $(#[$doc:meta])*
        $chain:ident($wires:ident) {
            $($name:ident $(if $has:ident)?: $unit:path { $($group:ident.$port:ident),* };)*
        }
        beside {
            $($side:ident $(if $has_side:ident)?: $side_unit:path { $($side_group:ident.$side_port:ident),* };)*
        }
    ) => {
        $(#[$doc])*
        pub struct $chain {
            $($name: socket::Socket<$unit>,)*
            $($side: socket::SideSocket<$side_unit>,)*
        }

        const _: () = {
            use $crate::chip::clock::{Cycle, Schedule, Units};
            use $crate::chip::memory::MemorySystem;
            use $crate::chip::unit::Unit;

            #[allow(non_camel_case_types, reason = "the stages' own names")]
            enum Place { $($name,)* $($side,)* }

            impl $chain {
                /// The ports of each stage, in the order of their bits.
                const PORTS: &[&[&str]] = &[$(&[$(stringify!($port)),*],)* $(&[$(stringify!($side_port)),*],)*];

                fn new(builder: &mut socket::Builder) -> Self {
                    Self {
                        $($name: builder.socket(stringify!($name), true $(&& builder.chip.$has())?),)*
                        $($side: builder.side_socket(stringify!($side), true $(&& builder.chip.$has_side())?),)*
                    }
                }

                fn stages(&self) -> impl Iterator<Item = &dyn socket::Stage> {
                    [$(&self.$name as &dyn socket::Stage,)* $(&self.$side,)*].into_iter()
                }

                fn stages_mut(&mut self) -> impl Iterator<Item = &mut dyn socket::Stage> {
                    [$(&mut self.$name as &mut dyn socket::Stage,)* $(&mut self.$side,)*].into_iter()
                }

                /// Mixes the numbers of the jobs in hand into `hash`.
                #[inline(always)]
                fn hash_jobs(&self, hash: u64) -> u64 {
                    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
                    let jobs = [$(self.$name.shell.unit.job()),*];
                    jobs.into_iter().fold(hash, |hash, job| hash.wrapping_mul(GOLDEN_RATIO).wrapping_add(job.into()))
                }

                /// Ticks the stages that are `awake`, which has the first stage as bit 0.
                #[inline(always)]
                fn tick<End>(
                    &mut self,
                    now: Cycle,
                    awake: Units,
                    wires: $wires,
                    memory: &mut MemorySystem,
                    schedule: &mut Schedule,
                    mut end: End,
                ) where
                    End: socket::Receiver<chain!(@last $($unit),*)>,
                {
                    $(if awake >> Place::$side as u32 & 1 == 1 {
                        type Ports<'a> = <$side_unit as $crate::chip::unit::SideUnit>::Ports<'a>;
                        let ports = Ports { $($side_port: &mut wires.$side_group.$side_port),* };
                        self.$side.tick(now, ports, memory, schedule);
                    })*
                    chain!(@tick self, now, awake, wires, memory, schedule, end;
                        $([$name $(if $has)?: $unit { $($group.$port),* }])*);
                }
            }
        };
    };

    (@last $unit:path) => { <$unit as Unit>::Out };
    (@last $first:path, $($rest:path),+) => { chain!(@last $($rest),+) };

    // Any order gives the same results. With consumers first, more packets find their FIFO empty, which is quickest.
    (@tick $self:ident, $now:ident, $awake:ident, $wires:ident, $memory:ident, $schedule:ident, $end:ident;) => {};
    (@tick $self:ident, $now:ident, $awake:ident, $wires:ident, $memory:ident, $schedule:ident, $end:ident;
        [$name:ident $(if $has:ident)?: $unit:path { $($group:ident.$port:ident),* }] $($rest:tt)*
    ) => {
        chain!(@tick $self, $now, $awake, $wires, $memory, $schedule, $end; $($rest)*);
        // Only a stage with an `if` can be missing. The macro must name `$has` to repeat with it.
        if $awake >> Place::$name as u32 & 1 == 1 $(&& { let _ = stringify!($has); $self.$name.is_present })? {
            type Ports<'a> = <$unit as Unit>::Ports<'a>;
            let ports = Ports { $($port: &mut $wires.$group.$port),* };
            $self.$name.tick($now, ports, $memory, $schedule, chain!(@outlet $self, $now, $end; $($rest)*));
        }
    };

    (@outlet $self:ident, $now:ident, $end:ident;) => { $end.outlet($now) };
    (@outlet $self:ident, $now:ident, $end:ident; [$name:ident: $($line:tt)*] $($rest:tt)*) => {
        $self.$name.input.outlet($now)
    };
    (@outlet $self:ident, $now:ident, $end:ident; [$name:ident if $($line:tt)*] $($rest:tt)*) => {
        match $self.$name.is_present {
            true => socket::Either::Next($self.$name.input.outlet($now)),
            false => socket::Either::After(chain!(@outlet $self, $now, $end; $($rest)*)),
        }
    };
}
pub(super) use chain;
