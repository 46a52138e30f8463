" Vim syntax for SETL.
" Made by test/editors/generate.py from the compiler's tables. Do not edit.
scriptencoding utf-8
if exists("b:current_syntax")
  finish
endif

syntax case ignore
syntax keyword setlStatement assert back body call case command const continue do doing
syntax keyword setlStatement else elseif end error exists exit expr fail for forall from
syntax keyword setlStatement fromb frome go goto if init lambda loop nargs notexists null
syntax keyword setlStatement of op operator otherwise package pass proc procedure program
syntax keyword setlStatement quit rd repr return routine rw sel st step stop succeed term
syntax keyword setlStatement then to until use var when where while wr yield
syntax keyword setlOperator and atan2 bit_and bit_or bit_xor div impl in incs less lessb
syntax keyword setlOperator lesse lessf max min mod not notin npow or rem subset with
syntax keyword setlOperator withb withe
syntax keyword setlConstant close_autoreap close_await close_zombie command_line
syntax keyword setlConstant command_name date false hostaddr hostname intslash
syntax keyword setlConstant last_errno last_error lev magic no_error om seek_cur
syntax keyword setlConstant seek_end seek_set shut_rd shut_rdwr shut_wr stderr stdin
syntax keyword setlConstant stdout true
syntax keyword setlFunction abort abs accept acos any apply arb arg asin atan binstr
syntax keyword setlFunction bit_not break callf callout callout2 ceil char chdir
syntax keyword setlFunction clear_error clock close compile complex cos cosh denotype
syntax keyword setlFunction domain double dup dup2 eject eof eval even exec execute exp
syntax keyword setlFunction fdate fexists filename fileno filepos filter fix fixed float
syntax keyword setlFunction floating floor flush fork fprintf fscanf fsize ftrunc get
syntax keyword setlFunction geta getb getc getchar getegid getem getenv geteuid getf
syntax keyword setlFunction getfile getgid getipp getk getline getn getpgid getpgrp
syntax keyword setlFunction getpid getppid gets getsid getspp getuid getwd glob gmark
syntax keyword setlFunction gsub hex host ichar imag int ip_addresses ip_names is_atom
syntax keyword setlFunction is_boolean is_complex is_double is_float is_int is_integer
syntax keyword setlFunction is_map is_mmap is_numeric is_om is_op is_open is_operator
syntax keyword setlFunction is_proc is_procedure is_real is_routine is_set is_smap
syntax keyword setlFunction is_string is_there is_tuple join kill len lexists link log
syntax keyword setlFunction lpad mark match mem_alloc mem_copy mem_fetch_c_string
syntax keyword setlFunction mem_fetch_string mem_free mem_realloc mem_store_c_string
syntax keyword setlFunction mem_store_string mkstemp newat notany nprint nprinta odd ok
syntax keyword setlFunction open pack_double pack_float pack_int pack_integer pack_long
syntax keyword setlFunction pack_long_long pack_real pack_short pack_unsigned_int
syntax keyword setlFunction pack_unsigned_long pack_unsigned_long_long
syntax keyword setlFunction pack_unsigned_short peekc peekchar peer_address peer_name
syntax keyword setlFunction peer_port peer_sockaddr pexists pid pipe pipe_from_child
syntax keyword setlFunction pipe_to_child port pow pretty print printa printf pump put
syntax keyword setlFunction puta putb putc putchar putenv putf putfile putk putline puts
syntax keyword setlFunction random range rany rbreak read reada readlink reads recv
syntax keyword setlFunction recv_fd recvfrom rename reverse rewind rlen rmatch rnotany
syntax keyword setlFunction round rpad rspan scanf seek select send send_fd sendto
syntax keyword setlFunction set_intslash set_magic setctty setegid setem setenv seteuid
syntax keyword setlFunction setgid setpgid setpgrp setrandom setsid setuid shutdown sign
syntax keyword setlFunction sin sinh sockaddr socketpair span split sprintf sqrt sscanf
syntax keyword setlFunction status str strad sub symlink sys_read sys_write system tan
syntax keyword setlFunction tanh tcgetpgrp tcsetpgrp tie time title tmpnam to_lower
syntax keyword setlFunction to_upper tod trim tty_pump type umask unbinstr ungetc
syntax keyword setlFunction ungetchar unhex unlink unpack_double unpack_float unpack_int
syntax keyword setlFunction unpack_integer unpack_long unpack_long_long unpack_real
syntax keyword setlFunction unpack_short unpack_unsigned_int unpack_unsigned_long
syntax keyword setlFunction unpack_unsigned_long_long unpack_unsigned_short unpretty
syntax keyword setlFunction unsetctty unsetenv unstr untie val wait waitpid whole write
syntax keyword setlFunction writea
syntax keyword setlType all atom base boolean calls class debug directory drop elmt
syntax keyword setlType endm exports general global imports inherit integer lib
syntax keyword setlType libraries library local macro main map mmap mode module
syntax keyword setlType notrace packed plex prog real remote set smap sparse spec
syntax keyword setlType statements string trace tuple unspec untyped writes
syntax match setlComment /\v%(--|\$|%^#!).*/
syntax match setlPreProc /\v^\s*#\s*(define|undef|include|ifdef|ifndef|if|elif|else|endif|error|warning|line)>/
syntax match setlStatement /\v<try>\ze%(\s*$|\s+[a-z[])|%(end )@<=try>|<catch>\ze\s*\w*\s*\=\>/
syntax match setlString /\v'%([^'\\]|\\\_.)*'/
syntax match setlString /\v"%([^"\\]|\\\_.)*"/
syntax match setlNumber /\v<(\d+#[0-9a-zA-Z]+#?|\d+(\.\d+)?([eE][-+]?\d+)?)/
syntax region setlComment start="/\*" end="\*/"

highlight default link setlComment Comment
highlight default link setlConstant Constant
highlight default link setlFunction Function
highlight default link setlNumber Number
highlight default link setlOperator Operator
highlight default link setlPreProc PreProc
highlight default link setlStatement Statement
highlight default link setlString String
highlight default link setlType Type
let b:current_syntax = "setl"
