" Vim syntax for Classic SETL.
" Made by test/editors/generate.py from the compiler's tables. Do not edit.
scriptencoding utf-8
if exists("b:current_syntax")
  finish
endif

syntax case ignore
syntax keyword setlclassicStatement alias1 alias2 continue define definef doing else end exists
syntax keyword setlclassicStatement exit external forall from go goto if iff ifx is out print
syntax keyword setlclassicStatement quit read return st then til to while
syntax keyword setlclassicOperator abs and arb as eq exp ge gt hd implies in incs iskind le
syntax keyword setlclassicOperator lesf less lt max min mod ne not notin or pow subset tl type
syntax keyword setlclassicOperator with
syntax keyword setlclassicConstant blank boolean bstring code cstring er false int integer
syntax keyword setlclassicConstant newat nl nulb nulc nult om real set setlkind true tupl tuple
syntax keyword setlclassicConstant vardef
syntax keyword setlclassicFunction accept acos any asin atan atan2 bit_and bit_not bit_or
syntax keyword setlclassicFunction bit_xor break callout ceil char chdir clear_error clock
syntax keyword setlclassicFunction close close_autoreap close_await close_zombie command_line
syntax keyword setlclassicFunction command_name cos cosh date denotype div domain dup dup2 eof
syntax keyword setlclassicFunction even exec fdate fexists filename fileno filepos filter fix
syntax keyword setlclassicFunction fixed float floating floor flush fork fsize ftrunc get geta
syntax keyword setlclassicFunction getb getc getchar getegid getenv geteuid getfile getgid
syntax keyword setlclassicFunction getline getn getpgid getpgrp getpid getppid gets getsid
syntax keyword setlclassicFunction getuid getwd glob gmark gsub hex hostaddr hostname ichar
syntax keyword setlclassicFunction impl intslash ip_addresses ip_names is_atom is_boolean
syntax keyword setlclassicFunction is_int is_integer is_map is_mmap is_numeric is_om is_open
syntax keyword setlclassicFunction is_real is_routine is_set is_smap is_string is_tuple join
syntax keyword setlclassicFunction kill last_errno last_error len lessf lexists link log lpad
syntax keyword setlclassicFunction magic mark match mem_alloc mem_copy mem_fetch_c_string
syntax keyword setlclassicFunction mem_fetch_string mem_free mem_realloc mem_store_c_string
syntax keyword setlclassicFunction mem_store_string mkstemp no_error notany npow nprint nprinta
syntax keyword setlclassicFunction odd open pack_double pack_float pack_int pack_integer
syntax keyword setlclassicFunction pack_long pack_long_long pack_real pack_short
syntax keyword setlclassicFunction pack_unsigned_int pack_unsigned_long pack_unsigned_long_long
syntax keyword setlclassicFunction pack_unsigned_short peekc peekchar peer_address peer_name
syntax keyword setlclassicFunction peer_port peer_sockaddr pexists pid pipe pipe_from_child
syntax keyword setlclassicFunction pipe_to_child port pretty printa pump put puta putb putc
syntax keyword setlclassicFunction putchar putenv putfile putline puts random range rany rbreak
syntax keyword setlclassicFunction reada readlink reads recv recv_fd recvfrom rem rename
syntax keyword setlclassicFunction reverse rewind rlen rmatch rnotany round rpad rspan seek
syntax keyword setlclassicFunction seek_cur seek_end seek_set select send send_fd sendto
syntax keyword setlclassicFunction set_intslash set_magic setctty setegid setenv seteuid setgid
syntax keyword setlclassicFunction setpgid setpgrp setrandom setsid setuid shut_rd shut_rdwr
syntax keyword setlclassicFunction shut_wr shutdown sign sin sinh sockaddr socketpair span
syntax keyword setlclassicFunction split sqrt status stderr stdin stdout str strad sub symlink
syntax keyword setlclassicFunction sys_read sys_write system tan tanh tcgetpgrp tcsetpgrp tie
syntax keyword setlclassicFunction time tmpnam to_lower to_upper tod tty_pump umask ungetc
syntax keyword setlclassicFunction ungetchar unhex unlink unpack_double unpack_float unpack_int
syntax keyword setlclassicFunction unpack_integer unpack_long unpack_long_long unpack_real
syntax keyword setlclassicFunction unpack_short unpack_unsigned_int unpack_unsigned_long
syntax keyword setlclassicFunction unpack_unsigned_long_long unpack_unsigned_short unpretty
syntax keyword setlclassicFunction unsetctty unsetenv unstr untie val wait waitpid whole write
syntax keyword setlclassicFunction writea
syntax match setlclassicString /\v'[^']*'/
syntax match setlclassicStatement /\v^\s*use\ze\s+\w+\s*[,;]/
syntax match setlclassicNumber /\v<([01]+[bB]|\d+(\.\d+)?([eE][-+]?\d+)?)/
syntax match setlclassicOperator /\v[∀∃∈ε∉∋≠≤≥⊆⊇∪∩]/
syntax region setlclassicComment start="/\*" end="\*/"

highlight default link setlclassicComment Comment
highlight default link setlclassicConstant Constant
highlight default link setlclassicFunction Function
highlight default link setlclassicNumber Number
highlight default link setlclassicOperator Operator
highlight default link setlclassicStatement Statement
highlight default link setlclassicString String
let b:current_syntax = "setlclassic"
