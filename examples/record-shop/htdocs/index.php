<?php

require_once dirname(__FILE__) . '/../third_party/stopwatch/Stopwatch.php';
require_once dirname(__FILE__) . '/../library/Shop/Loader.php';
Shop_Loader::register();

$config = parse_ini_file(dirname(__FILE__) . '/../config/shop.ini');
$records = new Shop_Catalog_Records();
Stopwatch::start($records);
$prices = $records->priceList(new $config['formatter']());

include dirname(__FILE__) . '/../views/catalog.phtml';
