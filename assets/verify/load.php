<?php
// Loads classes for `modwright migrate verify`, on PHP 5.4 and later. Its arguments are a file of settings and one of
// jobs, which src/migrate/verify/class-loader.ts describes. It includes the bootstraps once and then forks for each job,
// which is many times faster than starting PHP again.

call_user_func(function (array $settings, array $batch) {
    $jobs = $batch['jobs'];
    $result = ['no-bootstrap', '', 'the code exits while it loads'];
    $include = function () {
        require_once func_get_arg(0);
    };
    $exists = function ($name, $autoload) {
        return class_exists($name, $autoload) || interface_exists($name, false) || trait_exists($name, false);
    };
    $setAlarm = function ($seconds) {
        function_exists('pcntl_alarm') && pcntl_alarm($seconds);
    };

    register_shutdown_function(function () use (&$result, &$jobs, $batch) {
        $error = error_get_last();
        if ($error && $error['type'] & (E_ERROR | E_PARSE | E_CORE_ERROR | E_COMPILE_ERROR | E_USER_ERROR)) {
            $result[2] = $error['message'];
        }
        foreach (array_keys($jobs) as $index) {
            $fields = array_merge([$index], preg_replace('/\n.*/s', '', $result));
            file_put_contents($batch['resultFile'], implode("\0", $fields) . "\n", FILE_APPEND);
        }
        // Unloading PHP's extensions would take longer than all the rest.
        function_exists('posix_kill') && posix_kill(getmypid(), 9);
    });

    set_include_path(implode(PATH_SEPARATOR, array_merge($settings['includePath'], [get_include_path()])));
    $setAlarm($batch['timeoutSeconds']);
    foreach ($batch['bootstraps'] as $bootstrap) {
        $include($bootstrap);
    }
    $setAlarm(0);
    $result[0] = 'stopped';

    $jobs = [];
    foreach ($batch['jobs'] as $index => $job) {
        $child = count($batch['jobs']) > 1 ? pcntl_fork() : 0;
        if ($child === 0) {
            $jobs = [$index => $job];
            break;
        }
        pcntl_waitpid($child, $status);
    }
    if (!$jobs) {
        return;
    }
    $setAlarm($batch['timeoutSeconds']);
    if (!isset($job['first'])) {
        $result[0] = function_exists('opcache_compile_file') && opcache_compile_file($job['file']) ? 'loaded' : 'stopped';
        return;
    }

    list($first, $second) = [$job['first'], $job['second']];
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

    $result[1] = 'autoloader';
    if (!$exists($first, $batch['bootstraps'] && !$settings['prefersClassList'])) {
        $result[1] = 'path';
        $include($job['file']);
    }
    if (!$exists($first, true)) {
        list($result[0], $result[2]) = ['not-found', "$first is not found"];
    } elseif (!$exists($second, false)) {
        list($result[0], $result[2]) = ['mismatch', "$second does not exist afterwards"];
    } elseif ((new ReflectionClass($first))->name !== (new ReflectionClass($second))->name) {
        list($result[0], $result[2]) = ['mismatch', "$second is another class"];
    } elseif ($warning !== null) {
        $result[2] = $warning;
    } else {
        list($result[0], $result[2]) = ['loaded', (new ReflectionClass($first))->getFileName()];
    }
}, json_decode(file_get_contents($argv[1]), true), json_decode(file_get_contents($argv[2]), true));
