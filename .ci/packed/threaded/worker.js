import "sheaf-df/worker";
