//! What the declarations in `registers.rs` expand to: typed constants, and a table to look them up in.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::LazyLock;

use super::registers::DECLARATIONS;
use super::value::{Kind, Value, flags};
use crate::error::{Error, Result, bail};

flags! {
    /// The parts of a state context. The chip decodes a part again only after a write to it.
    Groups {
        STREAMS "streams", TRANSFORM "transform", LIGHTING "lighting", GEOMETRY "geometry",
        RASTER "raster", TEXTURING "texturing", PIXEL "pixel", LAUNCH "launch",
    }
}

/// A register as files store it: the declaration's number, and which light, unit, face or attribute.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RegisterId {
    pub number: u8,
    pub instance: u8,
}

/// A register that holds a `T`.
pub struct Register<T> {
    pub id: RegisterId,
    value: PhantomData<T>,
}

impl<T> Register<T> {
    pub(super) const fn new(number: u8) -> Self {
        Self { id: RegisterId { number, instance: 0 }, value: PhantomData }
    }

    /// The same register of another light, unit, face or attribute.
    pub const fn at(self, instance: usize) -> Self {
        Self { id: RegisterId { number: self.id.number, instance: instance as u8 }, value: PhantomData }
    }
}

pub struct Declaration {
    pub number: u8,
    /// `{}` stands for one of `instances`.
    pub name: &'static str,
    pub instances: &'static [&'static str],
    #[cfg_attr(not(test), expect(dead_code, reason = "the test that writes docs/registers.md reads it"))]
    pub doc: &'static str,
    pub group: Groups,
    pub kinds: &'static [Kind],
    pub(super) store_default: fn(usize, &mut [i64]),
}

/// One instance of a declaration, and its place in the register file.
pub struct RegisterInfo {
    pub id: RegisterId,
    pub name: String,
    pub declaration: &'static Declaration,
    pub cells: Range<usize>,
}

impl RegisterInfo {
    #[inline]
    pub fn check_count(&self, cells: &[i64]) -> Result<()> {
        if cells.len() != self.cells.len() {
            bail!("register {} takes {} values, not {}", self.name, self.cells.len(), cells.len());
        }
        Ok(())
    }

    #[inline]
    pub fn check_cell(&self, index: usize, cell: i64) -> Result<()> {
        if !self.declaration.kinds[index].accepts(cell) {
            bail!("value {} of register {} cannot be {cell}", index + 1, self.name);
        }
        Ok(())
    }
}

pub struct RegisterTable {
    pub registers: Vec<RegisterInfo>,
    /// Every cell's value at reset.
    pub defaults: Vec<i64>,
    by_number: Vec<Range<usize>>,
}

pub static REGISTERS: LazyLock<RegisterTable> = LazyLock::new(RegisterTable::build);

impl RegisterTable {
    fn build() -> Self {
        let mut table = Self { registers: Vec::new(), defaults: Vec::new(), by_number: vec![0..0; 256] };
        for declaration in DECLARATIONS {
            let first = table.registers.len();
            for (instance, instance_name) in declaration.instances.iter().enumerate() {
                let cells = table.defaults.len()..table.defaults.len() + declaration.kinds.len();
                table.defaults.resize(cells.end, 0);
                (declaration.store_default)(instance, &mut table.defaults[cells.clone()]);
                let id = RegisterId { number: declaration.number, instance: instance as u8 };
                let name = declaration.name.replace("{}", instance_name);
                table.registers.push(RegisterInfo { id, name, declaration, cells });
            }
            table.by_number[usize::from(declaration.number)] = first..table.registers.len();
        }
        table
    }

    pub fn by_id(&self, id: RegisterId) -> Option<&RegisterInfo> {
        self.registers[self.by_number[usize::from(id.number)].clone()].get(usize::from(id.instance))
    }

    /// As [`Self::by_id`], for an id that came from outside.
    #[inline]
    pub fn find(&self, id: RegisterId) -> Result<&RegisterInfo> {
        let RegisterId { number, instance } = id;
        self.by_id(id).ok_or_else(|| Error::new(format_args!("there is no register {number} with instance {instance}")))
    }

    /// Finds a register by its name, in any letter case.
    pub fn by_name(&self, name: &str) -> Option<&RegisterInfo> {
        self.registers.iter().find(|register| register.name.eq_ignore_ascii_case(name))
    }

    pub(super) fn cells_of<T: Value>(&self, register: &Register<T>) -> Range<usize> {
        self.by_id(register.id).expect("a declared register, and an instance that it has").cells.clone()
    }
}

macro_rules! registers {
    ($($group:ident {$(
        $(#[doc = $doc:literal])+
        $number:literal $constant:ident $name:literal $([$instances:path $(as $index:ident)?])?: $type:ty = $default:expr;
    )*})*) => {
        $($(
            $(#[doc = $doc])+
            pub const $constant: super::Register<$type> = super::Register::new($number);
        )*)*

        pub static DECLARATIONS: &[super::Declaration] = &[$($(super::Declaration {
            number: $number,
            name: $name,
            instances: registers!(@instances $($instances)?),
            doc: concat!($($doc),+).trim_ascii(),
            group: super::Groups::$group,
            kinds: <$type as super::Value>::KINDS,
            store_default: |_instance, cells| {
                $($(let $index = _instance;)?)?
                <$type as super::Value>::store($default, cells)
            },
        }),*),*];
    };
    (@instances) => { &[""] };
    (@instances $instances:path) => { $instances };
}
pub(super) use registers;
