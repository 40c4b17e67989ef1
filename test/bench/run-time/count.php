<?php

// Runs the jobs of a work script in the current project. Callgrind closes a count at each usleep().

$jobs = require $argv[1];
usleep(0);
require 'vendor/autoload.php';
usleep(0);
$results = array_map(fn ($job) => md5($job()), $jobs);
usleep(0);
foreach ($jobs as $job) {
    for ($round = 0; $round < 5; $round++) {
        $job();
    }
    usleep(0);
}
echo json_encode($results);
