# What a failed step tries, in order: the parts that it is cut into, the most iterations for each, and the algorithm.
# No rung loosens the tolerance.
set ladder {
    {1 25 Newton}
    {4 25 Newton}
    {4 100 KrylovNewton}
    {4 50 NewtonLineSearch}
    {32 25 Newton}
    {32 200 KrylovNewton}
    {8 5000 {ModifiedNewton -initial}}
}
set outcome completed
set stage {}
set readings {}
set rows {}
set clock 0.0

proc converge_to {tolerance} {
    set ::tolerance $tolerance
    use_rung [lindex $::ladder 0]
}

proc watch {readings} {
    set ::readings $readings
    set ::rows {}
}

proc apply_loads {steps} {
    if {![begin_stage apply_loads]} return
    start_static LoadControl
    for {set i 0} {$i < $steps} {incr i} {
        if {![advance static_step [expr {1.0 / $steps}]]} return
    }
    loadConst -time 0.0
}

# Newton also finds equilibrium beyond a buckling load. A Cholesky solver fails there, which reveals it.
proc check_stability {} {
    if {![begin_stage check_stability]} return
    system BandSPD
    algorithm Linear
    if {![static_step 0.0]} {set ::outcome collapsed}
}

# The factor on the next push's time series. OpenSees takes any leftover force for part of the pattern.
# `getLoadFactor` includes it, so there is nothing to keep.
proc count_loads_in {unit} {}

proc push {node dof targets {until -Inf}} {
    if {![begin_stage push]} return
    start_static DisplacementControl $node $dof
    set start 0.0
    set peak 0.0
    foreach leg $targets {
        lassign $leg target steps
        for {set i 0} {$i < $steps} {incr i} {
            if {![advance static_step [expr {($target - $start) / $steps}]]} return
            set peak [expr {max($peak, [progress])}]
            if {$peak > 0 && [progress] < $until * $peak} return
        }
        set start $target
    }
}

proc find_modes {solver count} {
    if {![begin_stage find_modes]} return
    set mode 0
    foreach eigenvalue [eigen $solver $count] {
        incr mode
        set shape {}
        foreach reading $::readings {lappend shape [nodeEigenvector [lindex $reading 1] $mode]}
        lappend ::rows [list $eigenvalue $shape]
    }
}

proc damp_modes {solver count ratio} {
    if {![begin_stage damp_modes]} return
    eigen $solver $count
    modalDamping $ratio
    # Modal damping couples every mass; other solvers drop those terms.
    system FullGeneral
}

# The same damping, left out of the matrix, which so stays sparse. It takes a few more iterations.
proc damp_modes_by_forces {solver count ratio} {
    if {![begin_stage damp_modes]} return
    eigen $solver $count
    modalDampingQ $ratio
}

proc shake {step steps limits} {
    if {![begin_stage shake]} return
    analysis Transient
    integrator Newmark 0.5 0.25
    set ::clock [getTime]
    record_row
    for {set i 0} {$i < $steps} {incr i} {
        if {![advance time_step $step]} return
        foreach entry $limits {
            lassign $entry limit constant terms
            if {abs([signal [lindex $::rows end] $constant $terms]) >= $limit} {
                set ::outcome collapsed
                return
            }
        }
    }
}

# Print the recorded signals as CSV, then the outcome. OpenSees's own `puts` writes to standard error.
proc tabulate {names columns} {
    set first [switch -- $::stage shake {list time} find_modes {list eigenvalue} default {list load_factor}]
    chan puts stdout [join [linsert $names 0 $first] ,]
    foreach row $::rows {
        set cells [format %.10g [lindex $row 0]]
        foreach column $columns {lappend cells [format %.10g [signal $row {*}$column]]}
        chan puts stdout [join $cells ,]
    }
    chan puts stdout "# $::outcome"
}

proc signal {row total terms} {
    foreach term $terms {
        lassign $term reading entry weight
        set total [expr {$total + $weight * [lindex $row 1 $reading $entry]}]
    }
    return $total
}

proc begin_stage {stage} {
    if {$::outcome eq "completed"} {set ::stage $stage}
    expr {$::outcome eq "completed"}
}

proc start_static {args} {
    set ::control $args
    set ::increment 0.0
    integrator LoadControl 0.0
    analysis Static
    record_row
}

proc static_step {increment} {
    # A new integrator makes OpenSees set up its equations again.
    if {$increment != $::increment} {
        integrator {*}$::control $increment
        set ::increment $increment
    }
    expr {[analyze 1] == 0}
}

proc time_step {step} {
    if {[analyze 1 $step] != 0} {return 0}
    set ::clock [expr {$::clock + $step}]
    return 1
}

proc advance {attempt size} {
    if {[$attempt $size] || [recover $attempt $size]} {
        record_row
        return 1
    }
    set ::outcome not-converged
    return 0
}

proc recover {attempt size} {
    set left 1.0
    foreach rung [lrange $::ladder 1 end] {
        use_rung $rung
        set part [expr {1.0 / [lindex $rung 0]}]
        while {$left > 0 && [$attempt [expr {$size * min($left, $part)}]]} {
            set left [expr {$left - min($left, $part)}]
        }
        if {$left == 0} break
    }
    use_rung [lindex $::ladder 0]
    expr {$left == 0}
}

proc use_rung {rung} {
    test NormDispIncr $::tolerance [lindex $rung 1]
    algorithm {*}[lindex $rung 2]
}

# The time, or the factor on the latest pattern of loads. `getTime` has only six decimals, too few for either.
proc progress {} {
    expr {$::stage eq "shake" ? $::clock : [getLoadFactor $::pattern]}
}

proc record_row {} {
    if {[lsearch -index 0 $::readings nodeReaction] >= 0} reactions
    set values {}
    foreach reading $::readings {lappend values [{*}$reading]}
    lappend ::rows [list [progress] $values]
}
