<?php
// Loads classes for `modwright migrate verify`, on PHP 5.4 and later. Its argument is a file of jobs, which
// src/migrate/verify/class-loader.ts describes. It forks for each, which is many times faster than starting PHP again.

$modwrightLoad = function (array $settings, array $job) {
    $result = ['stopped', 'the code exits while it loads'];
    $include = function () {
        require_once func_get_arg(0);
    };
    $exists = function ($name, $autoload) {
        return class_exists($name, $autoload) || interface_exists($name, false) || trait_exists($name, false);
    };
    list($first, $second) = [$job['first'], $job['second']];

    register_shutdown_function(function () use (&$result, $job) {
        $error = error_get_last();
        if ($error && $error['type'] & (E_ERROR | E_PARSE | E_CORE_ERROR | E_COMPILE_ERROR | E_USER_ERROR)) {
            $result[1] = $error['message'];
        }
        file_put_contents($job['resultFile'], implode("\n", $result));
        // Unloading PHP's extensions would take longer than all the rest.
        function_exists('posix_kill') && posix_kill(getmypid(), 9);
    });

    set_include_path(implode(PATH_SEPARATOR, array_merge($settings['includePath'], [get_include_path()])));
    $result[0] = 'no-bootstrap';
    foreach ($job['bootstraps'] as $bootstrap) {
        $include($bootstrap);
    }
    $result[0] = 'stopped';

    $warning = null;
    set_error_handler(function ($level, $message) use (&$warning) {
        $isAboutClasses = preg_match('/^Cannot (re)?declare|^Class .* not found|non-compound name/', $message);
        if ($isAboutClasses && error_reporting() & $level) {
            $warning = $message;
        }
        return false;
    });
    // For what the class needs, where the project loads that in some way of its own.
    $loadDependency = function ($name) use ($settings, $include, $first, $second) {
        $key = strtolower($name);
        if (isset($settings['classes'][$key]) && strcasecmp($name, $first) && strcasecmp($name, $second)) {
            $include($settings['classes'][$key]);
        }
    };
    spl_autoload_register($loadDependency, true, $settings['prefersClassList']);

    if (isset($job['file']) && !$exists($first, false)) {
        $include($job['file']);
    }
    if (!$exists($first, true)) {
        $result = ['not-found', "$first is not found"];
    } elseif (!$exists($second, false)) {
        $result = ['mismatch', "$second does not exist afterwards"];
    } elseif ((new ReflectionClass($first))->name !== (new ReflectionClass($second))->name) {
        $result = ['mismatch', "$second is another class"];
    } else {
        $result = $warning === null ? ['loaded', (new ReflectionClass($first))->getFileName()] : ['stopped', $warning];
    }
};

call_user_func(function (array $batch) use ($modwrightLoad) {
    foreach ($batch['jobs'] as $job) {
        $child = count($batch['jobs']) > 1 ? pcntl_fork() : 0;
        if ($child === 0) {
            function_exists('pcntl_alarm') && pcntl_alarm($batch['timeoutSeconds']);
            return $modwrightLoad($batch['settings'], $job);
        }
        pcntl_waitpid($child, $status);
    }
}, json_decode(file_get_contents($argv[1]), true));
