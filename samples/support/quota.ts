export interface Author {
  plan: 'free' | 'pro';
  postCount: number;
}

const POSTS_BY_PLAN = { free: 1, pro: 100 };

export const hasQuota = ({ plan, postCount }: Author) => postCount < POSTS_BY_PLAN[plan];
