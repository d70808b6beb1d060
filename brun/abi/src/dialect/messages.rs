//! What each language says when a run stops.

use crate::error;

#[derive(Debug)]
pub struct Messages {
    errors: &'static [(u8, &'static str)],
    /// Has the errors that are not listed here.
    base: Option<&'static Messages>,
    unknown_error: &'static str,
    /// Stands between a message and its line number.
    pub before_line: &'static str,
    /// What STOP says.
    pub stop: &'static str,
}

impl Messages {
    pub fn of_error(&self, number: u8) -> &'static str {
        match self.errors.iter().find(|&&(known, _)| known == number) {
            Some((_, message)) => message,
            None => self.base.map_or(self.unknown_error, |base| base.of_error(number)),
        }
    }
}

pub(super) static BASCOM: Messages = Messages {
    errors: &[
        (error::SYNTAX, "Syntax Error in DATA"),
        (error::RETURN_WITHOUT_GOSUB, "RETURN without GOSUB"),
        (error::OUT_OF_DATA, "Out of Data"),
        (error::ILLEGAL_FUNCTION_CALL, "Illegal Function Call"),
        (error::OVERFLOW, "Overflow"),
        (error::OUT_OF_MEMORY, "Out of Memory"),
        (error::SUBSCRIPT_OUT_OF_RANGE, "Subscript Out of Range"),
        (error::DIVISION_BY_ZERO, "Division By Zero"),
        (error::TYPE_MISMATCH, "Type Mismatch"),
        (error::OUT_OF_STRING_SPACE, "Out of String Space"),
        (error::STRING_FORMULA_TOO_COMPLEX, "String Formula Too Complex"),
        (error::RESUME_WITHOUT_ERROR, "RESUME without Error"),
        (error::FIELD_OVERFLOW, "Field Overflow"),
        (error::INTERNAL, "Internal Error"),
        (error::BAD_FILE_NUMBER, "Bad File Number"),
        (error::FILE_NOT_FOUND, "File Not Found"),
        (error::BAD_FILE_MODE, "Bad File Mode"),
        (error::FILE_ALREADY_OPEN, "File Already Open"),
        (error::DISK_IO, "Disk I/O Error"),
        (error::FILE_ALREADY_EXISTS, "File Already Exists"),
        (error::DISK_FULL, "Disk Full"),
        (error::INPUT_PAST_END, "Input Past End"),
        (error::BAD_RECORD_NUMBER, "Bad Record Number"),
        (error::BAD_FILE_NAME, "Bad File Name"),
        (error::TOO_MANY_FILES, "Too Many Files"),
    ],
    base: None,
    unknown_error: "Unprintable Error",
    before_line: " at line ",
    stop: "STOP",
};

pub(super) static MBASIC: Messages = Messages {
    errors: &[
        (error::NEXT_WITHOUT_FOR, "NEXT without FOR"),
        (error::SYNTAX, "Syntax error"),
        (error::RETURN_WITHOUT_GOSUB, "RETURN without GOSUB"),
        (error::OUT_OF_DATA, "Out of DATA"),
        (error::ILLEGAL_FUNCTION_CALL, "Illegal function call"),
        (error::OVERFLOW, "Overflow"),
        (error::OUT_OF_MEMORY, "Out of memory"),
        (error::UNDEFINED_LINE, "Undefined line number"),
        (error::SUBSCRIPT_OUT_OF_RANGE, "Subscript out of range"),
        (error::DUPLICATE_DEFINITION, "Duplicate Definition"),
        (error::DIVISION_BY_ZERO, "Division by zero"),
        (error::ILLEGAL_DIRECT, "Illegal direct"),
        (error::TYPE_MISMATCH, "Type mismatch"),
        (error::OUT_OF_STRING_SPACE, "Out of string space"),
        (error::STRING_TOO_LONG, "String too long"),
        (error::STRING_FORMULA_TOO_COMPLEX, "String formula too complex"),
        (error::CANNOT_CONTINUE, "Can't continue"),
        (error::UNDEFINED_FUNCTION, "Undefined user function"),
        (error::NO_RESUME, "No RESUME"),
        (error::RESUME_WITHOUT_ERROR, "RESUME without error"),
        (error::MISSING_OPERAND, "Missing operand"),
        (error::LINE_BUFFER_OVERFLOW, "Line buffer overflow"),
        (error::FOR_WITHOUT_NEXT, "FOR Without NEXT"),
        (error::WHILE_WITHOUT_WEND, "WHILE without WEND"),
        (error::WEND_WITHOUT_WHILE, "WEND without WHILE"),
        (error::FIELD_OVERFLOW, "FIELD overflow"),
        (error::INTERNAL, "Internal error"),
        (error::BAD_FILE_NUMBER, "Bad file number"),
        (error::FILE_NOT_FOUND, "File not found"),
        (error::BAD_FILE_MODE, "Bad file mode"),
        (error::FILE_ALREADY_OPEN, "File already open"),
        (error::DISK_IO, "Disk I/O error"),
        (error::FILE_ALREADY_EXISTS, "File already exists"),
        (error::DISK_FULL, "Disk full"),
        (error::INPUT_PAST_END, "Input past end"),
        (error::BAD_RECORD_NUMBER, "Bad record number"),
        (error::BAD_FILE_NAME, "Bad file name"),
        (error::DIRECT_STATEMENT_IN_FILE, "Direct statement in file"),
        (error::TOO_MANY_FILES, "Too many files"),
    ],
    base: None,
    unknown_error: "Unprintable error",
    before_line: " in ",
    stop: "Break",
};

pub(super) static GW: Messages = Messages {
    errors: &[
        (error::DEVICE_TIMEOUT, "Device Timeout"),
        (error::DEVICE_FAULT, "Device Fault"),
        (error::FOR_WITHOUT_NEXT, "FOR Without NEXT"),
        (error::OUT_OF_PAPER, "Out of Paper"),
        (error::DISK_IO, "Device I/O Error"),
        (error::DEVICE_UNAVAILABLE, "Device Unavailable"),
        (error::COMMUNICATION_BUFFER_OVERFLOW, "Communication buffer overflow"),
        (error::PERMISSION_DENIED, "Permission Denied"),
        (error::DISK_NOT_READY, "Disk not Ready"),
        (error::DISK_MEDIA_ERROR, "Disk media error"),
        (error::ADVANCED_FEATURE, "Advanced Feature"),
        (error::RENAME_ACROSS_DISKS, "Rename across disks"),
        (error::ACCESS_ERROR, "Path/File Access Error"),
        (error::PATH_NOT_FOUND, "Path not found"),
        (error::DEADLOCK, "Deadlock"),
    ],
    base: Some(&MBASIC),
    ..MBASIC
};
