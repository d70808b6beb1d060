//! The runtime's routines, in the order of BRUN's jump table.

/// How a value crosses into a routine or out of it, under the C calling convention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An `i64`. As a result it lies in -32768..=32767.
    Integer,
    /// An `i64` of any size: an address, a count or an [`Entry`](crate::Entry).
    Word,
    /// The `f64` of the same value.
    Single,
    /// A `u64`, in the form that the program's arithmetic gives it.
    Double,
    /// An address and a length. For a result, the routine gets a buffer of [`Text::BUFFER`](crate::Text::BUFFER) bytes
    /// as an extra first argument, and returns the length.
    Text,
    /// The address of a string variable: a [`Text`](crate::Text), or a descriptor if it lies in guest memory.
    TextVariable,
}

/// What a routine may do beyond its result. Any but a pure one may raise an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Only reads its arguments.
    Pure,
    /// Touches no numeric variable in the frame.
    Plain,
    /// Like `Plain`, but depends on the depth of the GOSUB stack.
    Stack,
    /// May read or write any variable in [`Program::variables`](crate::Program::variables), and set all others to zero.
    Variables,
    /// Does not return.
    Ends,
    /// Does not return, and may read any variable in [`Program::variables`](crate::Program::variables).
    Chains,
}

#[derive(Debug)]
pub struct Signature {
    pub symbol: &'static str,
    pub parameters: &'static [Kind],
    pub result: Option<Kind>,
    pub effect: Effect,
}

macro_rules! routines {
    ($($(#[$doc:meta])* $effect:ident $name:ident = $symbol:ident($($_parameter:ident: $kind:ident),*) $(-> $result:ident)?;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Routine {
            $($(#[$doc])* $name,)*
        }

        impl Routine {
            pub const ALL: &[Routine] = &[$(Routine::$name),*];

            pub const fn signature(self) -> &'static Signature {
                match self {
                    $(Routine::$name => &Signature {
                        symbol: concat!("brun_", stringify!($symbol)),
                        parameters: &[$(Kind::$kind),*],
                        result: routines!(@result $($result)?),
                        effect: Effect::$effect,
                    },)*
                }
            }
        }
    };
    (@result) => { None };
    (@result $kind:ident) => { Some(Kind::$kind) };
}

routines! {
    // Called by the code that the compiler makes for expressions and control flow.

    /// Raises a trappable error; also `ERROR n`, which checks that it is a byte.
    Ends Raise = raise(error: Integer);
    /// A subscript is not in `lowest..extent`.
    Ends BadSubscript = bad_subscript(subscript: Word, lowest: Word, extent: Word);
    /// Less than, equal to or more than zero.
    Pure CompareText = compare_text(left: Text, right: Text) -> Integer;
    /// Copies whole chunks, first to last, into a buffer.
    Pure CopyText = copy_text(to: Word, text: Text);
    /// `INSTR`, from a position in 1..=255.
    Pure FindText = find_text(start: Integer, text: Text, wanted: Text) -> Integer;
    /// Copies exactly these bytes, one by one from the first: the `MID$` statement.
    Pure OverwriteText = overwrite_text(to: Word, text: Text);
    /// `LSET`. The two may overlap.
    Pure JustifyLeft = justify_left(field: Text, text: Text);
    /// `RSET`
    Pure JustifyRight = justify_right(field: Text, text: Text);
    /// Assigns to a string variable in guest memory.
    Plain AssignGuestText = assign_guest_text(descriptor: Word, text: Text);
    /// Zeroed room for the elements of a dynamic array: on the host, or in guest memory if `guest` is not 0. `strings` is
    /// not 0 if they are strings.
    Plain CreateArray = create_array(count: Word, element_size: Word, guest: Integer, strings: Integer) -> Word;
    Plain EraseArray = erase_array(elements: Word);
}
